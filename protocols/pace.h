/* How slow a reader has lately been, so that timeouts can follow it. */
#pragma once

#include <glib.h>

typedef struct {
    gint64 samples[8];
    guint next;
} RfidPace;

void rfid_pace_note(RfidPace *pace, gint64 duration);
/* The longest of the last samples; 0 before the first. */
gint64 rfid_pace_peak(const RfidPace *pace);
/* Three times the second longest sample; at least the floor, or twice that after a loss. */
gint64 rfid_pace_timeout(const RfidPace *pace, gint64 floor, guint losses);
