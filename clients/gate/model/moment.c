/* Moments, in seconds since 1970, and their local time. */
#include "model/moment.h"

static GTimeZone *zone;

gint64 moment_now(void)
{
    return g_get_real_time() / G_USEC_PER_SEC;
}

GTimeZone *moment_zone(void)
{
    if (!zone)
        moment_reload_zone();
    return zone;
}

/* GLib parses the zone's file again only where /etc/localtime has come to name another. */
void moment_reload_zone(void)
{
    g_autoptr(GTimeZone) old = zone;

    zone = g_time_zone_new_local();
}

GDateTime *moment_local(gint64 moment)
{
    g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(CLAMP(moment, 0, LAST_MOMENT));

    return g_date_time_to_timezone(utc, moment_zone());
}

gint64 moment_of_day(const GDate *day)
{
    g_autoptr(GDateTime) wall = g_date_time_new_utc(g_date_get_year(day), g_date_get_month(day),
                                                    g_date_get_day(day), 0, 0, 0);
    gint64 time = g_date_time_to_unix(wall);
    /* Where the clocks change at midnight: the earlier of two, or the end of the gap. */
    int interval = g_time_zone_adjust_time(moment_zone(), G_TIME_TYPE_DAYLIGHT, &time);

    return time - g_time_zone_get_offset(moment_zone(), interval);
}

char *moment_show(gint64 moment, Edge edge)
{
    if (moment == NO_START || moment == NO_END)
        return g_strdup("");

    g_autoptr(GDateTime) local = moment_local(moment);
    g_autoptr(GDateTime) before = moment_local(moment - 1);

    if (g_date_time_get_day_of_year(before) != g_date_time_get_day_of_year(local))
        return g_date_time_format(edge == AS_END ? before : local, "%F");
    return g_date_time_format(local, "%F %T%:z");
}
