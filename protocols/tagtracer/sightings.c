/* Turns a TagTracer's tag lines into sightings and misses. */
#include "protocols/tagtracer/sightings.h"

#define SLOWEST_PACE RFID_MS(1200)
/* Lines closer together than this came in one read, and say nothing of the pace. */
#define SAME_READ RFID_MS(10)
/* A USB bridge may hold a line for 16 ms. */
#define JITTER RFID_MS(20)
/* The reader takes this long to start scanning when it enters auto mode. */
#define RESTART_TIME RFID_MS(60)
/* Three of these outlast the slowest pace, and then the field counts as empty. */
#define FIRST_IDLE_WINDOW RFID_MS(470)
#define IDLE_WINDOW RFID_MS(500)
#define MISSES_UNTIL_GONE 3
#define MISSES_UNTIL_CHECK 2
#define HITAGS (RFID_TAG_HITAG1 | RFID_TAG_HITAG_S)

enum {
    CHANNEL_EM4100,
    CHANNEL_EM4X50,
    CHANNEL_HITAG2,
    CHANNEL_HITAG1_OR_S,
};

static guint channel_of(RfidTagType type)
{
    if (type & HITAGS)
        return CHANNEL_HITAG1_OR_S;
    if (type == RFID_TAG_HITAG2)
        return CHANNEL_HITAG2;
    return type == RFID_TAG_EM4X50 ? CHANNEL_EM4X50 : CHANNEL_EM4100;
}

RfidTag tagtracer_tag_as_sent(const RfidTag *tag)
{
    return tag->type == RFID_TAG_HITAG_S ? rfid_tag_make(RFID_TAG_HITAG1, tag->id) : *tag;
}

static gboolean is_active(const TagTracerChannel *channel)
{
    return channel->lines && channel->misses < MISSES_UNTIL_GONE;
}

static gint64 window_for(gint64 pace)
{
    return pace + pace / 8 + JITTER;
}

/* Until a type has shown its pace, it is taken to be the slowest. */
static gint64 window_of(const TagTracerChannel *channel)
{
    gint64 pace = rfid_pace_peak(&channel->pace);

    return window_for(pace ? pace : SLOWEST_PACE);
}

static void follow(TagTracerSightings *self, TagTracerChannel *channel, const RfidTag *tag,
                   gint64 now)
{
    gboolean is_repeat = rfid_tag_equal(tag, &channel->last);
    gint64 gap = now - channel->last_time;
    /* After quick repeats, a long gap is the time between two taps. After a lone line it is the
     * pace. */
    gboolean is_pace = gap <= MAX(IDLE_WINDOW, window_of(channel)) ||
                       (channel->lines == 1 && gap <= window_for(SLOWEST_PACE));

    if (is_repeat && is_pace && gap >= SAME_READ && channel->last_time >= self->streaming_since)
        rfid_pace_note(&channel->pace, MIN(gap, SLOWEST_PACE));
    channel->lines = is_repeat && (is_pace || is_active(channel)) ? 2 : 1;
    channel->last = *tag;
    channel->last_time = channel->waiting_since = now;
    channel->misses = 0;
}

gboolean tagtracer_take_line(TagTracerSightings *self, RfidDriver *driver, const RfidTag *tag)
{
    guint index = channel_of(tag->type);
    RfidTag named = *tag;
    guint reads = 1;

    if (tag->type & HITAGS && driver->settings.types & HITAGS)
        named = rfid_hitag_namer_take_uid(&self->namer, driver, tag->id, RFID_TAG_HITAG1, &reads);
    if (named.type && !(named.type & driver->settings.types))
        return FALSE;
    follow(self, &self->channels[index], tag, driver->now);
    for (; reads; reads--)
        rfid_driver_seen(driver, index, &named);
    return TRUE;
}

static gint64 miss_time_of(const TagTracerSightings *self, const TagTracerChannel *channel)
{
    if (!is_active(channel))
        return RFID_NEVER;
    return MAX(channel->waiting_since, self->streaming_since + RESTART_TIME) + window_of(channel);
}

gint64 tagtracer_miss_time(const TagTracerSightings *self, gint64 now)
{
    gint64 time = RFID_NEVER;

    for (guint i = 0; i < TAGTRACER_CHANNELS; i++)
        time = MIN(time, miss_time_of(self, &self->channels[i]));
    if (time != RFID_NEVER)
        return time;
    return MAX(now, self->streaming_since + RESTART_TIME) +
           (self->idle_misses < MISSES_UNTIL_GONE ? FIRST_IDLE_WINDOW : IDLE_WINDOW);
}

/* A channel without a tag shares the misses of the others, so that the field can count as empty. */
void tagtracer_report_misses(TagTracerSightings *self, RfidDriver *driver)
{
    guint missed = 0;

    for (guint i = 0; i < TAGTRACER_CHANNELS; i++) {
        TagTracerChannel *channel = &self->channels[i];

        if (is_active(channel) && driver->now < miss_time_of(self, channel))
            continue;
        missed |= 1 << i;
        channel->misses = MIN(channel->misses + 1, MISSES_UNTIL_GONE);
        channel->waiting_since = driver->now;
    }
    if (missed & 1 << CHANNEL_HITAG1_OR_S)
        rfid_hitag_namer_take_miss(&self->namer);
    self->idle_misses = MIN(self->idle_misses + 1, MISSES_UNTIL_GONE);
    rfid_driver_missed_on(driver, missed);
}

gint64 tagtracer_listening_time(const TagTracerSightings *self, const RfidTag *tag)
{
    const TagTracerChannel *channel = &self->channels[channel_of(tag->type)];

    return RESTART_TIME + (rfid_pace_peak(&channel->pace) ? 2 : 1) * window_of(channel);
}

gboolean tagtracer_is_confirming(const TagTracerSightings *self, gint64 now)
{
    for (guint i = 0; i < TAGTRACER_CHANNELS; i++)
        if (self->channels[i].lines == 1 &&
            now - self->channels[i].last_time <= window_for(SLOWEST_PACE))
            return TRUE;
    return FALSE;
}

gboolean tagtracer_fell_silent(const TagTracerSightings *self, gint64 answered_at)
{
    for (guint i = 0; i < TAGTRACER_CHANNELS; i++) {
        const TagTracerChannel *channel = &self->channels[i];

        if (channel->lines && channel->misses == MISSES_UNTIL_CHECK &&
            answered_at <= channel->last_time)
            return TRUE;
    }
    return FALSE;
}
