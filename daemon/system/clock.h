/* The daemon's clock. */
#pragma once

#include <glib.h>

/* Microseconds of CLOCK_BOOTTIME, which unlike GLib's clock goes on during a suspend. */
gint64 rfid_now(void);
