/* A door's pause after repeated unknown badges. */
#include "service/slowdown.h"

#define FIRST_PAUSE (2 * G_TIME_SPAN_SECOND)
#define LONGEST_PAUSE (30 * G_TIME_SPAN_SECOND)
#define RESET_AFTER G_TIME_SPAN_MINUTE

void slowdown_count(Slowdown *slowdown, guint limit)
{
    gint64 now = g_get_monotonic_time();

    if (now - slowdown->last_unknown_usec > slowdown->pause_usec + RESET_AFTER)
        slowdown->unknowns = slowdown->pause_usec = 0;
    slowdown->last_unknown_usec = now;
    if (++slowdown->unknowns >= limit)
        slowdown->pause_usec = CLAMP(2 * slowdown->pause_usec, FIRST_PAUSE, LONGEST_PAUSE);
}

gboolean slowdown_is_pausing(const Slowdown *slowdown)
{
    return g_get_monotonic_time() < slowdown->last_unknown_usec + slowdown->pause_usec;
}
