/* What systemd is told. Without systemd, none of this does anything. */
#pragma once

#include <glib.h>

typedef struct {
    guint ready, faulty, other, absent;
} RfidReaderCounts;

/* Feeds the watchdog from the main loop. Returns the source, or 0 where there is no watchdog. */
guint rfid_notify_start_watchdog(void);

void rfid_notify_ready(void);
void rfid_notify_reloading(void);
void rfid_notify_stopping(void);
void rfid_notify_status(RfidReaderCounts counts);
