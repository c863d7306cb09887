/* The clock of the daemon's signals and the gate's sessions. */
#pragma once

#include <glib.h>

/* Microseconds of CLOCK_BOOTTIME. Unlike GLib's clock, it keeps running during a suspend. */
gint64 rfid_boottime_usec(void);
