/* Changes to badges, on their way into the audit. */
#include "store/changes.h"

#include "common/error.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"

#define SELECT_CHANGES "SELECT serial, time, event, id, name, user, detail FROM changes "
#define CHECKPOINT_ATTEMPTS 20
#define CHECKPOINT_PAUSE_USEC 50000

Changes changes_begin(Database *badges)
{
    database_begin(badges);
    return (Changes){badges, g_get_real_time(),
                     database_run(badges, "SELECT seq FROM sqlite_sequence", "")};
}

static void add(Changes *changes, const char *event, const char *id, const char *name,
                const char *detail)
{
    database_run(changes->badges, "INSERT INTO changes VALUES (NULL,?,?,?,?,?,?)", "isssss",
                 changes->time_usec, event, id, name, entry_user(), detail);
}

gboolean changes_put(Changes *changes, const Badge *old, const Badge *badge, const char *why)
{
    g_autofree char *differences = badge_differences(old, badge);
    g_autofree char *detail =
        why ? g_strconcat(differences, *differences ? "; " : "", why, NULL) : NULL;
    const char *event = old ? "edit" : "add";

    if (old && !*differences)
        return FALSE;
    if (old && old->revoked != badge->revoked)
        event = badge->revoked ? "revoke" : "revive";
    badges_put(changes->badges, badge);
    add(changes, event, badge->key.text, badge->name, why ? detail : differences);
    return TRUE;
}

void changes_delete(Changes *changes, const Badge *badge)
{
    badges_remove(changes->badges, badge);
    add(changes, EVENT_DELETE, badge->key.text, "", "");
}

void changes_note(Changes *changes, const char *event, const char *detail)
{
    add(changes, event, "", "", detail);
}

static Entry read_change(const Query *query)
{
    Entry entry = {query_number(query, 0), query_number(query, 1), {NULL}};

    entry.text[ENTRY_EVENT] = query_text(query, 2);
    entry.text[ENTRY_ID] = query_text(query, 3);
    entry.text[ENTRY_NAME] = query_text(query, 4);
    entry.text[ENTRY_USER] = query_text(query, 5);
    entry.text[ENTRY_DETAIL] = query_text(query, 6);
    return entry;
}

/* They are read before the commit, as the running gate may move them right after it. */
gboolean changes_commit(Changes *changes, GError **error)
{
    g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
    g_auto(Query) query = database_query(
        changes->badges, SELECT_CHANGES "WHERE serial > ?1 AND (serial <= ?1 + ?2 OR id = '')",
        "ii", changes->after, (gint64)MAX_CHANGES_IN_JOURNAL);

    while (query_next(&query)) {
        Entry entry = read_change(&query);

        g_ptr_array_add(entries, entry_copy(&entry));
    }
    if (!database_commit(changes->badges, error))
        return FALSE;
    for (guint i = 0; i < entries->len; i++)
        journal_entry(entries->pdata[i]);
    return TRUE;
}

/*
 * The audit remembers the last change that it got. Its time is compared too, as serial numbers
 * repeat once the badges' database was started afresh or restored.
 */
static Query unmoved(Database *badges, Database *audit)
{
    gint64 serial = database_run(audit, "SELECT change_serial FROM marks", "");
    gint64 time = database_run(audit, "SELECT change_time FROM marks", "");

    return database_query(badges,
                          SELECT_CHANGES
                          "WHERE serial >"
                          " coalesce((SELECT serial FROM changes WHERE serial = ? AND time = ?), 0)"
                          " ORDER BY serial LIMIT " G_STRINGIFY(AUDIT_BATCH),
                          "ii", serial, time);
}

static gboolean copy_batch(Database *badges, Database *audit, gboolean *more, GError **error)
{
    Entry entry = {0};

    database_begin(audit);

    g_auto(Query) query = unmoved(badges, audit);

    while (query_next(&query)) {
        entry = read_change(&query);
        audit_add(audit, &entry);
    }
    *more = entry.serial != 0;
    if (*more)
        database_run(audit, "UPDATE marks SET change_serial = ?, change_time = ?", "ii",
                     entry.serial, entry.time_usec);
    return audit_commit_batch(audit, error) && database_check(badges, error);
}

static gboolean erase_names(Database *badges, Database *audit, gint64 last, gboolean *erased,
                            GError **error)
{
    g_auto(Query) query = database_query(
        badges, "SELECT id FROM changes WHERE event = '" EVENT_DELETE "' AND serial <= ?", "i",
        last);
    Key key;

    while (query_next(&query)) {
        *erased = TRUE;
        if (key_set(&key, query_text(&query, 0)) && !audit_erase_name(audit, &key, error))
            return FALSE;
    }
    return database_check(badges, error);
}

static gboolean try_checkpoint(Database *database, gboolean (*attempt)(Database *, gboolean),
                               gboolean empty_log, gboolean must)
{
    for (guint i = 1; !attempt(database, empty_log); i++) {
        if (!must || i == CHECKPOINT_ATTEMPTS)
            return FALSE;
        g_usleep(CHECKPOINT_PAUSE_USEC);
    }
    return TRUE;
}

gboolean changes_move(Database *badges, Database *audit, GError **error)
{
    gint64 last = database_run(badges, "SELECT max(serial) FROM changes", "");
    gboolean erased = FALSE;

    if (!last)
        return database_check(badges, error);
    for (gboolean more = TRUE; more;)
        if (!copy_batch(badges, audit, &more, error))
            return FALSE;
    if (!erase_names(badges, audit, last, &erased, error))
        return FALSE;

    /* Until then a power cut could take them from the audit, so they stay for the next call. */
    gboolean is_on_disk = try_checkpoint(audit, audit_checkpoint, erased, erased);

    if (is_on_disk)
        database_run(badges, "DELETE FROM changes WHERE serial <= ?", "i", last);
    if (!database_check(badges, error))
        return FALSE;
    is_on_disk &= try_checkpoint(badges, database_checkpoint, TRUE, erased);
    return is_on_disk || !erased ||
           rfid_fail(error, RFID_ERROR_BUSY, "another program is using the databases");
}
