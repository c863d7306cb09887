/* Scans of a reader that repeats a tag unasked and is silent without one. */
#pragma once

#include "protocols/driver.h"
#include "protocols/pace.h"

/* The slowest repeat that we work with. */
#define RFID_STREAM_SLOWEST_MS 400

typedef struct {
    RfidPace pace;
    RfidTag last;
    gint64 last_time;
    guint misses;
} RfidStream;

/* How long one repeat may take. Until the reader has shown its pace, assumed_ms stands in. */
gint64 rfid_stream_window(const RfidStream *stream, guint assumed_ms);
/* Begins the wait of a scan, which is longer once the field is known to be empty. */
void rfid_stream_listen(RfidStream *stream, RfidDriver *driver, guint assumed_ms);
/* Reports a frame, and ends the scan if one is under way. */
void rfid_stream_seen(RfidStream *stream, RfidDriver *driver, const RfidTag *tag);
/* Ends a scan that heard nothing. */
void rfid_stream_missed(RfidStream *stream, RfidDriver *driver);
