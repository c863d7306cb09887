/* The audit's list of running sessions. */
#include "store/sessions.h"

#include "store/audit.h"
#include "store/cause.h"

void sessions_follow(Database *audit, const Entry *entry, gint64 serial)
{
    const char *door = entry_text(entry, ENTRY_DOOR);

    if (g_str_equal(entry->text[ENTRY_EVENT], EVENT_SESSION_START))
        database_run(audit, "REPLACE INTO open_sessions VALUES (?, ?, 0)", "si", door, serial);
    else if (g_str_equal(entry->text[ENTRY_EVENT], EVENT_SESSION_END))
        database_run(audit, "DELETE FROM open_sessions WHERE door = ?", "s", door);
}

void sessions_save_length(Database *audit, const char *door, gint64 usec)
{
    database_run(audit, "UPDATE open_sessions SET usec = ? WHERE door = ?", "is", usec, door);
}

/* The start's entry may have expired, and then only the door is known. */
static Entry *end_after_crash(Database *audit, const char *door, gint64 serial, gint64 usec)
{
    static const Cause crash = {"crash",
                                "the gate crashed or lost power; it may have lasted longer", NULL};
    g_auto(Query) query = audit_at(audit, serial);
    Entry start = {.text = {[ENTRY_DOOR] = door}};

    audit_next(&query, &start);
    return cause_entry(&crash, &start, EVENT_SESSION_END, usec);
}

GPtrArray *sessions_close_open(Database *audit)
{
    GPtrArray *ends = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
    g_auto(Query) query =
        database_query(audit, "SELECT door, serial, usec FROM open_sessions ORDER BY serial", "");

    while (query_next(&query))
        g_ptr_array_add(ends, end_after_crash(audit, query_text(&query, 0), query_number(&query, 1),
                                              query_number(&query, 2)));
    for (guint i = 0; i < ends->len; i++)
        sessions_follow(audit, ends->pdata[i], audit_add(audit, ends->pdata[i]));
    return ends;
}
