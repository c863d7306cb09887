/* The driver of every reader that sends IDs and takes no commands. */
#include "protocols/read-only/read-only.h"

/* Nobody presents a tag twice in this time, so the reader has repeated it. */
#define REPEAT_WITHIN RFID_MS(150)
/* Bytes after a longer silence do not continue the frame before it. */
#define LONGEST_GAP_IN_FRAME RFID_MS(500)

static const RfidFrameFormat *format_of(const RfidReadOnly *self)
{
    return self->base.klass->detail;
}

static gboolean is_scanning(const RfidDriver *driver)
{
    return driver->busy && driver->request.kind == RFID_REQUEST_SCAN;
}

static gboolean is_probing(const RfidDriver *driver)
{
    return driver->busy && driver->request.probing;
}

static gboolean is_waiting(const RfidReadOnly *self)
{
    return is_scanning(&self->base) || self->held.type;
}

static void set_deadline(RfidReadOnly *self)
{
    self->base.deadline = MIN(is_waiting(self) ? self->wait_ends : RFID_NEVER,
                              self->pause_at ? self->pause_at : RFID_NEVER);
}

/* Ends the request, and reports the held frame, if any, under the time at which it came. */
static void finish(RfidReadOnly *self)
{
    RfidDriver *driver = &self->base;
    gint64 now = driver->now;

    rfid_driver_finish(driver, RFID_OK);
    driver->now = self->stream.last_time;
    if (self->held.type)
        rfid_driver_seen(driver, 0, &self->held);
    self->held = (RfidTag){0};
    driver->now = now;
}

void rfid_read_only_request(RfidDriver *driver)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;

    if (!self->heard_at) {
        self->heard_at = driver->now;
        self->scanner.lost_start = TRUE;
    }
    if (driver->request.kind == RFID_REQUEST_SCAN) {
        guint repeat_ms = format_of(self)->repeat_ms;

        rfid_stream_listen(&self->stream, driver, repeat_ms ? repeat_ms : RFID_STREAM_SLOWEST_MS);
        self->wait_ends = driver->deadline;
    } else if (driver->request.probing) {
        self->may_be_twin = format_of(self)->repeating_twin != NULL;
    } else {
        self->stream.misses = 0;
        finish(self);
    }
    set_deadline(self);
}

static void on_tag(RfidReadOnly *self, const RfidTag *tag)
{
    RfidDriver *driver = &self->base;

    if (self->may_be_twin && rfid_tag_equal(tag, &self->stream.last) &&
        driver->now - self->stream.last_time <= REPEAT_WITHIN) {
        driver->klass = format_of(self)->repeating_twin;
        self->may_be_twin = FALSE;
    }
    /* Clients should know from the first tag on whether the reader can tell its removal. */
    if (is_probing(driver) && self->may_be_twin && !self->held.type) {
        self->held = self->stream.last = *tag;
        self->stream.last_time = driver->now;
        self->wait_ends = driver->now + REPEAT_WITHIN;
        return;
    }
    if (is_probing(driver))
        finish(self);
    rfid_stream_seen(&self->stream, driver, tag);
}

/* A frame that only a pause has ended is reported under the time of its last byte. */
static void take_frames(RfidReadOnly *self)
{
    RfidDriver *driver = &self->base;
    gint64 now = driver->now;
    RfidFrame frame;

    driver->now = self->heard_at;
    while (rfid_scanner_next(&self->scanner, format_of(self), &frame)) {
        if (frame.verdict == RFID_FRAME_GOOD)
            on_tag(self, &frame.tag);
        else if (driver->klass->announces_removal && !is_probing(driver))
            rfid_driver_left(driver, 0);
    }
    driver->now = now;
}

void rfid_read_only_byte(RfidDriver *driver, guint8 byte)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;
    RfidScanner *scanner = &self->scanner;
    gint64 silence = driver->now - self->heard_at;

    /* A pause before the first byte shows that the port was not opened in the middle of a frame. */
    if ((!scanner->len && silence >= RFID_PAUSE) ||
        (scanner->is_paused && silence >= LONGEST_GAP_IN_FRAME))
        *scanner = (RfidScanner){0};
    self->heard_at = driver->now;
    rfid_scanner_add(scanner, byte);
    take_frames(self);
    self->pause_at = format_of(self)->needs_pause ? driver->now + RFID_PAUSE : 0;
    set_deadline(self);
}

void rfid_read_only_timeout(RfidDriver *driver)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;

    if (self->pause_at && driver->now >= self->pause_at) {
        self->pause_at = 0;
        self->scanner.is_paused = TRUE;
        take_frames(self);
    }
    if (is_waiting(self) && driver->now >= self->wait_ends) {
        if (self->held.type)
            finish(self);
        else
            rfid_stream_missed(&self->stream, driver);
    }
    set_deadline(self);
}
