/* Turns reads and misses into one arrival and one removal for each presentation. No I/O. */
#include "daemon/engine/presence.h"

#define CHANCES 3
#define DEFAULT_REMOVAL RFID_MS(300)
/* A long RemovalMs is for holding on to a tag, and need not delay trust in an empty field. */
#define LONGEST_WAIT_FOR_EMPTY RFID_MS(300)
/* A streaming reader's "miss" is only our estimate of its pace. */
#define STREAM_GRACE RFID_MS(150)

static gboolean tells_removal(const RfidPresence *presence)
{
    return presence->klass->capabilities & RFID_CAN_PRESENCE;
}

static gboolean announces(const RfidPresence *presence)
{
    return rfid_driver_announces(presence->klass);
}

static gint64 removal_delay(const RfidPresence *presence)
{
    if (presence->removal)
        return presence->removal;
    return presence->klass->is_read_only ? RFID_HOLD : DEFAULT_REMOVAL;
}

/* An announcement of the same tag within this time is a repeat, and not a new presentation. */
static gint64 hold_time(const RfidPresence *presence)
{
    return MAX(RFID_HOLD, MIN(presence->removal, rfid_driver_slowest_repeat(presence->klass)));
}

static void remove_tag(RfidPresence *presence, RfidChannel *channel, const char *reason)
{
    if (!channel->present)
        return;
    channel->present = FALSE;
    presence->listener->left(presence->data, &channel->tag, reason);
}

static guint reads_needed(const RfidPresence *presence, const RfidChannel *channel)
{
    guint confirm = presence->confirm ? presence->confirm : presence->klass->confirm;

    if (announces(presence))
        return 1;
    /* One more to displace a tag, or a damaged byte would do it. */
    return confirm + (channel->present && (confirm > 1 || presence->klass->confirm > 1));
}

static void promote(RfidPresence *presence, RfidChannel *channel)
{
    /* The same ID under another type is a tag that had the wrong name, and not a new tap. */
    presence->initial |=
        channel->present && channel->tag.type != channel->candidate.type &&
        memcmp(channel->tag.id, channel->candidate.id, sizeof channel->tag.id) == 0;
    remove_tag(presence, channel, "replaced");
    channel->present = TRUE;
    channel->tag = channel->candidate;
    channel->last_seen = channel->last_heard;
    channel->misses = 0;
    channel->streak = 0;
    channel->has_left = FALSE;

    presence->initial |= channel->first_read <= presence->initial_until;
    presence->listener->arrived(presence->data, &channel->tag, presence->initial,
                                channel->last_seen);
}

static gboolean is_held(const RfidPresence *presence, const RfidChannel *channel,
                        const RfidTag *tag, gint64 time)
{
    if (!rfid_tag_equal(tag, &channel->tag))
        return FALSE;
    if (!announces(presence))
        return channel->present;
    /* A short RemovalMs may end the tag between two repeats, and that makes no new arrival. */
    return channel->last_seen && time - channel->last_seen <= hold_time(presence);
}

void rfid_presence_seen(RfidPresence *presence, guint index, const RfidTag *tag, gint64 time)
{
    RfidChannel *channel = &presence->channels[index];

    channel->last_heard = time;
    channel->silences = 0;
    if (is_held(presence, channel, tag, time)) {
        channel->has_left = FALSE;
        channel->last_seen = time;
        channel->misses = 0;
        channel->streak = 0;
        if (tag->page_count && tag->page_count != channel->tag.page_count) {
            channel->tag = *tag;
            presence->listener->resized(presence->data, tag);
        }
        return;
    }

    channel->streak = rfid_tag_equal(tag, &channel->candidate) ? channel->streak + 1 : 1;
    channel->candidate = *tag;
    if (channel->streak == 1)
        channel->first_read = time;
    channel->misses = MIN(channel->misses + 1, CHANCES);
    if (channel->streak >= reads_needed(presence, channel))
        promote(presence, channel);
}

void rfid_presence_missed(RfidPresence *presence, guint index, gint64 time)
{
    RfidChannel *channel = &presence->channels[index];

    channel->misses = MIN(channel->misses + 1, CHANCES);
    channel->silences = MIN(channel->silences + 1, CHANCES);
    if (presence->klass->scan_period_ms || time - channel->last_heard > STREAM_GRACE)
        channel->streak = 0;
}

void rfid_presence_left(RfidPresence *presence, guint index)
{
    presence->channels[index].has_left = TRUE;
}

static gint64 removal_time(const RfidPresence *presence, const RfidChannel *channel)
{
    gboolean may_have_left = presence->klass->announces_removal
                                 ? channel->has_left
                                 : announces(presence) || channel->misses >= CHANCES;

    return channel->present && may_have_left ? channel->last_seen + removal_delay(presence)
                                             : RFID_NEVER;
}

static gint64 empty_time(const RfidPresence *presence)
{
    gint64 last_heard = 0;

    if (!presence->initial)
        return RFID_NEVER;
    for (guint i = 0; i < MAX(presence->klass->channels, 1); i++) {
        const RfidChannel *channel = &presence->channels[i];

        if (!announces(presence) && (channel->present || channel->silences < CHANCES))
            return RFID_NEVER;
        last_heard = MAX(last_heard, channel->last_heard);
    }
    return last_heard + MAX(MIN(removal_delay(presence), LONGEST_WAIT_FOR_EMPTY),
                            rfid_driver_slowest_repeat(presence->klass));
}

gint64 rfid_presence_deadline(const RfidPresence *presence)
{
    gint64 deadline = empty_time(presence);

    for (guint i = 0; i < RFID_MAX_CHANNELS; i++)
        deadline = MIN(deadline, removal_time(presence, &presence->channels[i]));
    return deadline;
}

void rfid_presence_tick(RfidPresence *presence, gint64 now)
{
    for (guint i = 0; i < RFID_MAX_CHANNELS; i++)
        if (now >= removal_time(presence, &presence->channels[i]))
            remove_tag(presence, &presence->channels[i],
                       tells_removal(presence) ? "left" : "expired");
    if (now >= empty_time(presence))
        presence->initial = FALSE;
}

void rfid_presence_distrust(RfidPresence *presence, gint64 now)
{
    presence->initial = TRUE;
    for (guint i = 0; i < RFID_MAX_CHANNELS; i++) {
        presence->channels[i].last_heard = now;
        presence->channels[i].silences = 0;
        presence->channels[i].streak = 0;
        if (!presence->channels[i].present)
            presence->channels[i].last_seen = 0;
    }
}

void rfid_presence_distrust_until(RfidPresence *presence, gint64 time)
{
    presence->initial_until = time;
}

void rfid_presence_trust(RfidPresence *presence)
{
    presence->initial = FALSE;
}

void rfid_presence_excuse(RfidPresence *presence, gint64 from, gint64 to)
{
    for (guint i = 0; i < RFID_MAX_CHANNELS; i++)
        presence->channels[i].last_seen = MIN(presence->channels[i].last_seen + to - from, to);
}

void rfid_presence_drop(RfidPresence *presence, RfidTagTypes types, const char *reason)
{
    for (guint i = 0; i < RFID_MAX_CHANNELS; i++) {
        RfidChannel *channel = &presence->channels[i];

        if (!channel->tag.type || channel->tag.type & types)
            remove_tag(presence, channel, reason);
    }
}

gboolean rfid_presence_has_verdict(const RfidPresence *presence)
{
    gboolean has_verdict = !presence->initial;

    for (guint i = 0; i < RFID_MAX_CHANNELS; i++)
        has_verdict |= presence->channels[i].present;
    return has_verdict;
}

gboolean rfid_presence_is_in_doubt(const RfidPresence *presence)
{
    for (guint i = 0; i < RFID_MAX_CHANNELS && !announces(presence); i++) {
        const RfidChannel *channel = &presence->channels[i];

        if (channel->streak || (channel->present && channel->misses))
            return TRUE;
    }
    return FALSE;
}

gboolean rfid_presence_has_anything(const RfidPresence *presence)
{
    for (guint i = 0; i < RFID_MAX_CHANNELS; i++)
        if (presence->channels[i].present || presence->channels[i].streak)
            return TRUE;
    return FALSE;
}

gboolean rfid_presence_is_idle(const RfidPresence *presence)
{
    return !presence->initial && !rfid_presence_has_anything(presence);
}
