/* The TagTracer Multi's two modes, and one exchange at a time in command mode. */
#include "protocols/tagtracer/link.h"

#include "common/hex.h"

#define WAKE_TIMEOUT RFID_MS(300)
#define REPLY_TIMEOUT RFID_MS(500)
#define PATIENT_TIMEOUT RFID_MS(1500)
/* A write or a restart runs before its reply leaves. */
#define WORK_TIME RFID_MS(600)
#define SETTLE_TIME RFID_MS(30)
#define GARBLED_WAIT RFID_MS(100)

static void transmit(TagTracer *self, const char *text, TagTracerPhase phase, gint64 timeout)
{
    rfid_driver_send(&self->base, text, strlen(text));
    self->command = text[0];
    self->streaming = FALSE;
    self->phase = phase;
    self->sent_at = self->base.now;
    rfid_driver_wait(&self->base, timeout);
}

static gint64 timeout_for(TagTracer *self, const char *command, gint64 floor)
{
    if (self->base.request.patient)
        return PATIENT_TIMEOUT;
    return rfid_reply_times_timeout(&self->times, command[0], floor);
}

/*
 * A half-sent command may swallow the first character, and the manual promises no answer to it in
 * command mode. The second is answered in both modes, and is no digit or other reader's command.
 */
static void wake(TagTracer *self, gboolean again)
{
    const char *command = again ? TAGTRACER_VERSION : TAGTRACER_WAKE;

    self->woke_again = again;
    transmit(self, command, TAGTRACER_WAKING, timeout_for(self, command, WAKE_TIMEOUT));
}

void tagtracer_ask(TagTracer *self, const char *command, TagTracerLineKind expected,
                   TagTracerThen then)
{
    gint64 timeout = timeout_for(self, command, self->losses ? 2 * REPLY_TIMEOUT : REPLY_TIMEOUT);

    if (expected == TAGTRACER_WRITTEN || g_str_equal(command, TAGTRACER_RESET))
        timeout += WORK_TIME;
    self->expected = expected;
    self->then = then;
    self->text_len = 0;
    transmit(self, command, TAGTRACER_AWAITING, timeout);
}

static void on_in_step(TagTracer *self, const TagTracerLine *line)
{
    self->base.out_of_step = FALSE;
    self->when_in_step(self, line);
}

/* Replies come in order, so whatever precedes the banner is stale. */
static void ask_for_banner(TagTracer *self, const TagTracerLine *unused)
{
    tagtracer_ask(self, TAGTRACER_VERSION, TAGTRACER_BANNER, on_in_step);
}

void tagtracer_enter_command_mode(TagTracer *self, TagTracerThen then)
{
    if (!self->streaming && !self->base.out_of_step) {
        then(self, NULL);
        return;
    }
    self->when_in_step = then;
    self->then = self->base.out_of_step ? ask_for_banner : then;
    wake(self, FALSE);
}

void tagtracer_stream(TagTracer *self)
{
    if (self->streaming)
        return;
    rfid_driver_send(&self->base, TAGTRACER_AUTO_MODE, 1);
    self->streaming = TRUE;
    self->sightings.streaming_since = self->base.now;
}

void tagtracer_listen(TagTracer *self, TagTracerThen then)
{
    self->phase = TAGTRACER_LISTENING;
    self->then = then;
}

static void proceed(TagTracer *self, const TagTracerLine *line)
{
    self->phase = TAGTRACER_IDLE;
    self->then(self, line);
}

static void note_answer(TagTracer *self)
{
    rfid_reply_times_note(&self->times, self->command, self->base.now - self->sent_at);
    self->losses = 0;
    self->answered_at = self->base.now;
    self->base.result.answered = TRUE;
}

static void lose(TagTracer *self)
{
    /* The version request follows every loss, so its own losses show only that the line is dead. */
    if (self->command != TAGTRACER_VERSION[0])
        rfid_reply_times_note_loss(&self->times, self->command);
    self->losses++;
    self->phase = TAGTRACER_IDLE;
    self->base.out_of_step = TRUE;
    rfid_driver_finish(&self->base, RFID_LOST);
}

static void on_awake(TagTracer *self)
{
    note_answer(self);
    self->phase = TAGTRACER_SETTLING;
    rfid_driver_wait(&self->base, SETTLE_TIME);
}

static void on_reply(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;
    gboolean may_refuse = self->expected != TAGTRACER_BANNER;

    if (line->kind == self->expected || (may_refuse && line->kind == TAGTRACER_NO)) {
        note_answer(self);
        proceed(self, line);
    } else if (may_refuse && line->kind == TAGTRACER_GARBLED) {
        driver->deadline = MIN(driver->deadline, driver->now + GARBLED_WAIT);
    }
}

static void on_streamed(TagTracer *self, TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    if (line->kind == TAGTRACER_DATA) {
        if (line->tag.type == RFID_TAG_EM4100 &&
            !rfid_switches_contain(&driver->settings.switched_off, TAGTRACER_MIRROR_KEY))
            for (gsize i = 0; i < rfid_tag_type_id_size(RFID_TAG_EM4100); i++)
                line->tag.id[i] = rfid_mirror_byte(line->tag.id[i]);
        if (self->phase == TAGTRACER_LISTENING)
            proceed(self, line);
        else if (!driver->busy)
            tagtracer_take_line(&self->sightings, driver, &line->tag);
    } else if (line->kind == TAGTRACER_STOPPED) {
        /* Noise on its receive line has ended auto mode. */
        driver->out_of_step = TRUE;
    }
}

static void on_line(TagTracer *self, TagTracerLine *line)
{
    /* It has restarted, so what looks like a reply may be a tag line. */
    if (line->kind == TAGTRACER_STOPPED && self->phase == TAGTRACER_AWAITING &&
        !self->base.out_of_step) {
        lose(self);
        return;
    }
    if (line->kind == TAGTRACER_DATA && (self->streaming || self->phase == TAGTRACER_WAKING))
        self->last_named = line->tag;
    /* What came before our last command left is no answer to it. */
    if (self->base.output->len)
        return;

    if (self->phase == TAGTRACER_WAKING) {
        if (line->kind == TAGTRACER_STOPPED || (line->kind == TAGTRACER_BANNER && self->woke_again))
            on_awake(self);
    } else if (self->phase == TAGTRACER_AWAITING) {
        on_reply(self, line);
    } else if (self->streaming) {
        on_streamed(self, line);
    } else if (line->kind != TAGTRACER_UNKNOWN && line->kind != TAGTRACER_EMPTY &&
               self->phase == TAGTRACER_IDLE) {
        self->base.out_of_step = TRUE;
    }
}

void tagtracer_link_byte(RfidDriver *driver, guint8 byte)
{
    TagTracer *self = (TagTracer *)driver;

    if (byte == '\n') {
        self->text[self->text_len] = '\0';
        self->text_len = 0;

        TagTracerLine line = tagtracer_parse_line(g_strchomp(self->text));
        on_line(self, &line);
        return;
    }
    if (byte == '\r')
        return;
    if (self->text_len == sizeof self->text - 1)
        memmove(self->text, self->text + 1, --self->text_len);
    self->text[self->text_len++] = g_ascii_isprint(byte) ? byte : '.';

    /* Nothing says that ">?" has a line ending. */
    if (byte == '?' && self->phase == TAGTRACER_WAKING && !driver->output->len)
        on_awake(self);
}

void tagtracer_link_timeout(RfidDriver *driver)
{
    TagTracer *self = (TagTracer *)driver;

    if (self->phase == TAGTRACER_SETTLING || self->phase == TAGTRACER_LISTENING) {
        proceed(self, NULL);
    } else if (self->phase == TAGTRACER_WAKING && !self->woke_again) {
        wake(self, TRUE);
    } else {
        lose(self);
    }
}
