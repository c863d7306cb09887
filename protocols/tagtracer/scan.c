/* One scan of a TagTracer Multi: listening for a tag line, and checking that the reader is alive.
 */
#include "protocols/tagtracer/scan.h"

/* The reader is silent without a tag, and just as silent when it is dead. */
#define CHECK_PERIOD RFID_MS(3000)

void tagtracer_read_page(TagTracer *self, guint page, TagTracerThen then)
{
    g_autofree char *command = g_strdup_printf(TAGTRACER_READ "%02X", page);

    tagtracer_ask(self, command, TAGTRACER_DATA, then);
}

/* Naming a Hitag, which takes commands. */

static gboolean is_hitag(const TagTracerLine *line)
{
    return line->kind == TAGTRACER_DATA && line->tag.type == RFID_TAG_HITAG1;
}

static void on_uid(TagTracer *self, const TagTracerLine *line)
{
    /* Auto mode starts first, so that the time since the last tag line is not taken for a pace. */
    tagtracer_stream(self);
    if (is_hitag(line))
        tagtracer_take_line(&self->sightings, &self->base, &line->tag);
    rfid_driver_finish(&self->base, RFID_OK);
}

static void ask_question(TagTracer *self, const TagTracerLine *unused);

static void on_answer(TagTracer *self, const TagTracerLine *line)
{
    rfid_hitag_namer_take_answer(&self->sightings.namer, is_hitag(line) ? line->tag.id : NULL);
    ask_question(self, NULL);
}

static void ask_question(TagTracer *self, const TagTracerLine *unused)
{
    guint page = rfid_hitag_namer_question(&self->sightings.namer);

    tagtracer_read_page(self, page, page == RFID_NO_QUESTION ? on_uid : on_answer);
}

/* Listening. */

static void on_line(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    if (!line) {
        if (!driver->out_of_step)
            tagtracer_report_misses(&self->sightings, driver);
        rfid_driver_finish(driver, RFID_OK);
        return;
    }
    self->answered_at = driver->now;
    if (!tagtracer_take_line(&self->sightings, driver, &line->tag))
        tagtracer_listen(self, on_line);
    else if (is_hitag(line) &&
             rfid_hitag_namer_question(&self->sightings.namer) != RFID_NO_QUESTION)
        tagtracer_enter_command_mode(self, ask_question);
    else
        rfid_driver_finish(driver, RFID_OK);
}

void tagtracer_listen_for_tag(TagTracer *self, const TagTracerLine *unused)
{
    tagtracer_stream(self);
    self->base.deadline = tagtracer_miss_time(&self->sightings, self->base.now);
    tagtracer_listen(self, on_line);
}

/* Before silence counts as a tag's leaving, the reader has to show that it is alive. */
void tagtracer_scan(TagTracer *self)
{
    gint64 now = self->base.now;
    gboolean is_due = now - self->answered_at >= CHECK_PERIOD ||
                      tagtracer_fell_silent(&self->sightings, self->answered_at);

    /* A check restarts the reader's scanning, so a slow tag's second line would never come. */
    if (self->base.out_of_step || (is_due && !tagtracer_is_confirming(&self->sightings, now)))
        tagtracer_enter_command_mode(self, tagtracer_listen_for_tag);
    else
        tagtracer_listen_for_tag(self, NULL);
}
