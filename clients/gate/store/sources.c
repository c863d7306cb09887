/* How the last sync of each source went. */
#include "store/sources.h"

/* A source's name may have been mistyped, and then no good sync would ever end its refusal. */
#define KEEP_UNUSED_SECONDS ((gint64)7 * 86400)

void sources_set_good(Database *badges, const char *name, gint64 time, const char *limits)
{
    database_run(badges, "REPLACE INTO sources VALUES (?, ?, ?, 0, '')", "sis", name, time, limits);
}

void sources_set_refused(Database *badges, const char *name, gint64 time, const char *refusal)
{
    database_run(badges,
                 "INSERT INTO sources VALUES (?1, 0, '', ?2, ?3)"
                 " ON CONFLICT (name) DO UPDATE SET refused_time = ?2, refusal = ?3",
                 "sis", name, time, refusal);
}

char *sources_limits(Database *badges, const char *name)
{
    g_auto(Query) query =
        database_query(badges, "SELECT limits FROM sources WHERE name = ?", "s", name);

    return g_strdup(query_next(&query) ? query_text(&query, 0) : "");
}

Query sources_all(Database *badges, gint64 now)
{
    return database_query(badges,
                          "SELECT name, good_time, refused_time, refusal FROM sources"
                          " WHERE good_time != 0 OR refused_time > ? ORDER BY name",
                          "i", now - KEEP_UNUSED_SECONDS);
}

gboolean sources_next(Query *query, SourceStatus *status)
{
    if (!query_next(query))
        return FALSE;
    *status = (SourceStatus){query_text(query, 0), query_number(query, 1), query_number(query, 2),
                             query_text(query, 3)};
    return TRUE;
}
