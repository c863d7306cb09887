/*
 * Where a badge's validity starts or ends: at a moment, or at the start of a calendar day. A day is
 * kept as a day, so that it does not depend on the time zone of the command that stored it.
 */
#pragma once

#include "model/moment.h"

typedef struct {
    gint64 seconds; /* since 1970; for a day, as if the time zone were UTC */
    gboolean is_day;
} Boundary;

#define NO_START_BOUNDARY ((Boundary){NO_START, FALSE})
#define NO_END_BOUNDARY ((Boundary){NO_END, FALSE})

/* The start of the day, or for AS_END the start of the next. */
Boundary boundary_of_day(const GDate *day, Edge edge);

/* The day if the moment is the start of one in the local time zone, and else the moment. */
Boundary boundary_of_moment(gint64 moment);

/* In the local time zone. */
gint64 boundary_moment(Boundary boundary);

gboolean boundary_equal(Boundary one, Boundary other);
gboolean boundary_is_before(Boundary one, Boundary other);

/* The one that gives less access. */
Boundary boundary_stricter(Boundary one, Boundary other, Edge edge);

/* As moment_show(). */
char *boundary_show(Boundary boundary, Edge edge);

/* The same, except that a moment always has its time, so that it is read back as a moment. */
char *boundary_write(Boundary boundary, Edge edge);
