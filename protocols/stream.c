/* Scans of a reader that repeats a tag unasked and is silent without one. */
#include "protocols/stream.h"

/* Frames closer together than this came in one read, and say nothing of the pace. */
#define SAME_READ RFID_MS(10)
/* A USB bridge may hold a frame for 16 ms. */
#define JITTER RFID_MS(20)
#define IDLE_WINDOW RFID_MS(500)
#define MISSES_UNTIL_IDLE 3

gint64 rfid_stream_window(const RfidStream *stream, guint assumed_ms)
{
    gint64 pace = rfid_pace_peak(&stream->pace);

    if (!pace)
        pace = RFID_MS(assumed_ms);
    return pace + pace / 8 + JITTER;
}

void rfid_stream_listen(RfidStream *stream, RfidDriver *driver, guint assumed_ms)
{
    gboolean idle = stream->misses >= MISSES_UNTIL_IDLE;

    rfid_driver_wait(driver, idle ? IDLE_WINDOW : rfid_stream_window(stream, assumed_ms));
}

void rfid_stream_seen(RfidStream *stream, RfidDriver *driver, const RfidTag *tag)
{
    gint64 gap = driver->now - stream->last_time;

    if (rfid_tag_equal(tag, &stream->last) && gap >= SAME_READ && gap <= IDLE_WINDOW)
        rfid_pace_note(&stream->pace, MIN(gap, RFID_MS(RFID_STREAM_SLOWEST_MS)));
    stream->last = *tag;
    stream->last_time = driver->now;
    stream->misses = 0;

    rfid_driver_seen(driver, 0, tag);
    if (driver->busy && driver->request.kind == RFID_REQUEST_SCAN)
        rfid_driver_finish(driver, RFID_OK);
}

void rfid_stream_missed(RfidStream *stream, RfidDriver *driver)
{
    stream->misses = MIN(stream->misses + 1, MISSES_UNTIL_IDLE);
    rfid_driver_missed(driver, 0);
    rfid_driver_finish(driver, RFID_OK);
}
