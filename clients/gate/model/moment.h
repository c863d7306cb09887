/* Moments, in seconds since 1970, and their local time. */
#pragma once

#include <glib.h>

#define NO_START G_MININT64
#define NO_END G_MAXINT64
#define LAST_MOMENT G_GINT64_CONSTANT(253402128000) /* still in the year 9999 in every zone */

/* A date stands for the start of its day, or as an end for all of that day. */
typedef enum {
    AS_START,
    AS_END
} Edge;

gint64 moment_now(void);

/* The local time zone, as it was at first use or at the last moment_reload_zone(). */
GTimeZone *moment_zone(void);
void moment_reload_zone(void);

/* Never NULL: a moment outside the calendar is taken for its first or last. */
GDateTime *moment_local(gint64 moment);

/* The first moment of a local day. */
gint64 moment_of_day(const GDate *day);

/* The date alone where that says it all, else with the time and zone; empty for no limit. */
char *moment_show(gint64 moment, Edge edge);
