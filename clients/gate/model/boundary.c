/* Where a badge's validity starts or ends: at a moment, or at the start of a calendar day. */
#include "model/boundary.h"

#define DAY_SECONDS 86400
#define JULIAN_1970 719163 /* as GDate counts */

Boundary boundary_of_day(const GDate *day, Edge edge)
{
    gint64 days = (gint64)g_date_get_julian(day) - JULIAN_1970 + (edge == AS_END);

    return (Boundary){days * DAY_SECONDS, TRUE};
}

static GDate day_of(Boundary boundary, Edge edge)
{
    GDate day;

    g_date_clear(&day, 1);
    g_date_set_julian(&day, JULIAN_1970 + CLAMP(boundary.seconds, 0, LAST_MOMENT) / DAY_SECONDS -
                                (edge == AS_END));
    return day;
}

Boundary boundary_of_moment(gint64 moment)
{
    if (moment == NO_START || moment == NO_END)
        return (Boundary){moment, FALSE};

    g_autoptr(GDateTime) local = moment_local(moment);
    GDate day;

    g_date_clear(&day, 1);
    g_date_set_dmy(&day, g_date_time_get_day_of_month(local), g_date_time_get_month(local),
                   g_date_time_get_year(local));
    return moment_of_day(&day) == moment ? boundary_of_day(&day, AS_START)
                                         : (Boundary){moment, FALSE};
}

gint64 boundary_moment(Boundary boundary)
{
    if (!boundary.is_day)
        return boundary.seconds;

    GDate day = day_of(boundary, AS_START);

    return moment_of_day(&day);
}

gboolean boundary_equal(Boundary one, Boundary other)
{
    return one.seconds == other.seconds && one.is_day == other.is_day;
}

/* No time zone is a whole day from UTC, so the zone matters only if the two are close. */
gboolean boundary_is_before(Boundary one, Boundary other)
{
    if (one.is_day == other.is_day ||
        ABS(one.seconds / DAY_SECONDS - other.seconds / DAY_SECONDS) > 1)
        return one.seconds < other.seconds;
    return boundary_moment(one) < boundary_moment(other);
}

Boundary boundary_stricter(Boundary one, Boundary other, Edge edge)
{
    return boundary_is_before(one, other) == (edge == AS_END) ? one : other;
}

char *boundary_show(Boundary boundary, Edge edge)
{
    if (!boundary.is_day)
        return moment_show(boundary.seconds, edge);

    GDate day = day_of(boundary, edge);
    char text[sizeof "65535-255-255"];

    g_snprintf(text, sizeof text, "%04u-%02u-%02u", g_date_get_year(&day), g_date_get_month(&day),
               g_date_get_day(&day));
    return g_strdup(text);
}

char *boundary_write(Boundary boundary, Edge edge)
{
    if (boundary.is_day || boundary.seconds == NO_START || boundary.seconds == NO_END)
        return boundary_show(boundary, edge);

    g_autoptr(GDateTime) local = moment_local(boundary.seconds);

    return g_date_time_format(local, "%F %T%:z");
}
