/* The driver of every reader that sends EM4100 IDs in fixed frames and takes no commands. */
#include "protocols/read-only/read-only.h"

#include "common/hex.h"

/* No hand presents a tag twice in this time. */
#define REPEAT_WITHIN RFID_MS(150)
/* Once a reader has sent a good frame, fewer bad ones than this are noise. */
#define BAD_FRAMES_UNTIL_TROUBLE 3

RfidFrameVerdict rfid_frame_decode_hex_xor(const guint8 *digits, guint8 id[RFID_EM4100_ID_SIZE])
{
    guint8 bytes[RFID_EM4100_ID_SIZE + 1];
    guint8 sum = 0;

    if (!rfid_hex_decode((const char *)digits, bytes, sizeof bytes))
        return RFID_FRAME_NONE;
    for (gsize i = 0; i < sizeof bytes; i++)
        sum ^= bytes[i];
    memcpy(id, bytes, RFID_EM4100_ID_SIZE);
    return sum ? RFID_FRAME_BAD_CHECKSUM : RFID_FRAME_GOOD;
}

static const RfidFrameFormat *format_of(const RfidReadOnly *self)
{
    return self->base.klass->detail;
}

void rfid_read_only_request(RfidDriver *driver)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;

    if (driver->request.kind == RFID_REQUEST_SCAN) {
        guint repeat_ms = format_of(self)->repeat_ms;

        rfid_stream_listen(&self->stream, driver, repeat_ms ? repeat_ms : RFID_STREAM_SLOWEST_MS);
    } else if (driver->request.probing) {
        self->may_be_twin = format_of(self)->repeating_twin != NULL;
    } else {
        self->stream.misses = 0;
        rfid_driver_finish(driver, RFID_OK);
    }
}

static gboolean is_probing(const RfidReadOnly *self)
{
    return self->base.busy && self->base.request.probing;
}

/* Ends the probe, and reports the held frame under the time at which it came. */
static void release_held(RfidReadOnly *self)
{
    RfidDriver *driver = &self->base;
    gint64 now = driver->now;

    rfid_driver_finish(driver, RFID_OK);
    driver->now = self->stream.last_time;
    if (self->held.type)
        rfid_driver_seen(driver, 0, &self->held);
    driver->now = now;
}

static void on_tag(RfidReadOnly *self, const RfidTag *tag)
{
    RfidDriver *driver = &self->base;

    if (self->may_be_twin && rfid_tag_equal(tag, &self->stream.last) &&
        driver->now - self->stream.last_time <= REPEAT_WITHIN) {
        driver->klass = format_of(self)->repeating_twin;
        self->may_be_twin = FALSE;
    }
    /* Announced at once, a tag that was lying on the repeating twin would pass for a fresh one. */
    if (is_probing(self) && self->may_be_twin && !self->held.type) {
        self->held = self->stream.last = *tag;
        self->stream.last_time = driver->now;
        rfid_driver_wait(driver, REPEAT_WITHIN);
        return;
    }
    if (is_probing(self))
        release_held(self);
    rfid_stream_seen(&self->stream, driver, tag);
}

void rfid_read_only_byte(RfidDriver *driver, guint8 byte)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;
    const RfidFrameFormat *format = format_of(self);
    guint8 id[RFID_EM4100_ID_SIZE];

    /* A sliding window needs no resynchronization after noise or a fragment. */
    memmove(self->window, self->window + 1, format->size - 1);
    self->window[format->size - 1] = byte;

    RfidFrameVerdict verdict = format->decode(self->window, id);
    if (verdict == RFID_FRAME_BAD_CHECKSUM) {
        if (!self->had_good_frame || ++self->bad_frames >= BAD_FRAMES_UNTIL_TROUBLE)
            driver->trouble = RFID_TROUBLE_CHECKSUM;
    } else if (verdict == RFID_FRAME_GOOD) {
        RfidTag tag = rfid_tag_make(RFID_TAG_EM4100, id);

        self->had_good_frame = TRUE;
        self->bad_frames = 0;
        driver->trouble = RFID_TROUBLE_NONE;
        on_tag(self, &tag);
    }
}

void rfid_read_only_timeout(RfidDriver *driver)
{
    RfidReadOnly *self = (RfidReadOnly *)driver;

    if (is_probing(self))
        release_held(self);
    else
        rfid_stream_missed(&self->stream, driver);
}
