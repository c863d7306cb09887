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

typedef struct {
    guint8 command;
    guint losses; /* In a row */
    RfidPace pace;
} RfidCommandPace;

/* A reader's reply times for each of its commands. It starts as all zeros. */
typedef struct {
    RfidPace all; /* Stands in for a command that has not been answered yet */
    RfidCommandPace commands[20];
} RfidReplyTimes;

void rfid_reply_times_note(RfidReplyTimes *times, guint8 command, gint64 duration);
void rfid_reply_times_note_loss(RfidReplyTimes *times, guint8 command);
/* At least floor, and up to 1.5 s for a command that has been slow or has gone unanswered. */
gint64 rfid_reply_times_least(RfidReplyTimes *times, guint8 command, gint64 floor);
/* That, or three times the command's usual reply time if that is longer. */
gint64 rfid_reply_times_timeout(RfidReplyTimes *times, guint8 command, gint64 floor);
