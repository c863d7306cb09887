/* How slow a reader has lately been, so that timeouts can follow it. */
#include "protocols/pace.h"

#define LONGEST_TIMEOUT ((gint64)5 * G_USEC_PER_SEC)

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

/* One late reply is an accident, and two are a slow reader. */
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

gint64 rfid_pace_timeout(const RfidPace *pace, gint64 floor, guint losses)
{
    gint64 observed = MIN(3 * second_longest(pace), LONGEST_TIMEOUT);

    return MAX(observed, losses ? 2 * floor : floor);
}
