/* What a line tells its readers about itself. Only the line changes it. */
#pragma once

#include <glib.h>

#define RFID_STUCK_PORT                                                                            \
    "The serial adapter has not responded for several seconds. If this continues, unplug it and "  \
    "plug it in again, or try another USB port or cable."

typedef struct {
    guint reader_count;
    gboolean stations[256]; /* The station numbers of its readers */
    gboolean is_proven;     /* A reader has answered, so no other kind of reader is on the line */

    gboolean is_open;
    gboolean is_lost;   /* The device has gone */
    gboolean is_busy;   /* The port's worker has the device, so no bytes move */
    gboolean is_stuck;  /* It has been busy for too long */
    gint64 busy_total;  /* All the time that it was busy. Drivers' timeouts leave this time out */
    gint64 stale_until; /* Bytes read up to this time may have waited while we were not reading */
    const char *no_flow_control; /* A message, if the adapter cannot do flow control */
} RfidLineState;
