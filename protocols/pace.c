/* How slow a reader has lately been, so that timeouts can follow it. */
#include "protocols/pace.h"

#define LONGEST_TIMEOUT ((gint64)5 * G_USEC_PER_SEC)
/* One command may take 1.2 s, although the others are fast. */
#define SLOW_COMMAND_TIMEOUT ((gint64)1500 * 1000)

void rfid_pace_note(RfidPace *pace, gint64 duration)
{
    pace->samples[pace->next] = duration;
    pace->next = (pace->next + 1) % G_N_ELEMENTS(pace->samples);
}

gint64 rfid_pace_peak(const RfidPace *pace)
{
    gint64 peak = 0;

    for (guint i = 0; i < G_N_ELEMENTS(pace->samples); i++)
        peak = MAX(peak, pace->samples[i]);
    return peak;
}

/* One late reply may be an accident. Two show a slow reader. */
static gint64 second_longest(const RfidPace *pace)
{
    gint64 longest = 0;
    gint64 second = 0;

    for (guint i = 0; i < G_N_ELEMENTS(pace->samples); i++) {
        second = MAX(second, MIN(longest, pace->samples[i]));
        longest = MAX(longest, pace->samples[i]);
    }
    return second;
}

/* If there are more commands than entries, the last entry is shared. */
static RfidCommandPace *find(RfidReplyTimes *times, guint8 command)
{
    RfidCommandPace *entry = times->commands;

    while (entry->command && entry->command != command &&
           entry < times->commands + G_N_ELEMENTS(times->commands) - 1)
        entry++;
    entry->command = command;
    return entry;
}

void rfid_reply_times_note(RfidReplyTimes *times, guint8 command, gint64 duration)
{
    RfidCommandPace *entry = find(times, command);

    rfid_pace_note(&times->all, duration);
    rfid_pace_note(&entry->pace, duration);
    entry->losses = 0;
}

void rfid_reply_times_note_loss(RfidReplyTimes *times, guint8 command)
{
    RfidCommandPace *entry = find(times, command);

    entry->losses = MIN(entry->losses + 1, 2);
}

gint64 rfid_reply_times_least(RfidReplyTimes *times, guint8 command, gint64 floor)
{
    const RfidCommandPace *entry = find(times, command);
    gint64 peak = rfid_pace_peak(&entry->pace);
    gint64 learned = MAX(peak > floor ? peak * 5 / 4 : 0, floor * (1 + entry->losses));

    return MAX(floor, MIN(learned, SLOW_COMMAND_TIMEOUT));
}

gint64 rfid_reply_times_timeout(RfidReplyTimes *times, guint8 command, gint64 floor)
{
    const RfidPace *own = &find(times, command)->pace;
    gint64 usual = second_longest(rfid_pace_peak(own) ? own : &times->all);

    return MAX(rfid_reply_times_least(times, command, floor), MIN(3 * usual, LONGEST_TIMEOUT));
}
