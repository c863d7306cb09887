/* The audit's database. */
#include "store/audit.h"

#include "store/state.h"

#define TEXT_COLUMNS                                                                               \
    "event, door, reader, type, id, name, decision, reason, action, user, detail, seconds"
#define SELECT_ENTRIES "SELECT serial, time, " TEXT_COLUMNS " FROM entries "
#define BATCH G_STRINGIFY(AUDIT_BATCH)
#define TURN_USEC 500
#define MAX_TURNS 500
#define BATCHES_TO_EXPIRE 100

/* open_sessions has each running session: its start's entry, and its length when last saved. */
static void add_sessions(Database *audit)
{
    database_run_script(audit, "ALTER TABLE entries ADD COLUMN seconds TEXT NOT NULL DEFAULT '';"
                               "CREATE TABLE open_sessions (door TEXT PRIMARY KEY,"
                               " serial INTEGER NOT NULL, usec INTEGER NOT NULL)");
}

/*
 * With synchronous=NORMAL a commit outlasts the process at once, and a power cut from the next
 * checkpoint on. A door then does not wait for an SD card.
 */
const Format audit_format = {
    .file = "audit.db",
    .application_id = 0x72666741, /* "rfgA" */
    .version = 2,
    .schema = "CREATE TABLE entries (serial INTEGER PRIMARY KEY AUTOINCREMENT,"
              " time INTEGER NOT NULL, event TEXT NOT NULL, door TEXT NOT NULL,"
              " reader TEXT NOT NULL, type TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL,"
              " decision TEXT NOT NULL, reason TEXT NOT NULL, action TEXT NOT NULL,"
              " user TEXT NOT NULL, detail TEXT NOT NULL);"
              "CREATE INDEX by_time ON entries (time);"
              "CREATE INDEX running ON entries (serial) WHERE action = '" ACTION_RUNNING "';"
              "CREATE TABLE marks (newest INTEGER NOT NULL, change_serial INTEGER NOT NULL,"
              " change_time INTEGER NOT NULL, settled INTEGER NOT NULL);"
              "INSERT INTO marks VALUES (0, 0, 0, 0);"
              "CREATE TRIGGER newest AFTER INSERT ON entries BEGIN"
              " UPDATE marks SET newest = NEW.time WHERE newest < NEW.time; END",
    .migrations = (const Migration[]){add_sessions},
    .settings = "PRAGMA synchronous = NORMAL",
};

/* OR FAIL spares SQLite a journal for each statement; a failure undoes the transaction anyway. */
gint64 audit_add(Database *audit, const Entry *entry)
{
    const char *const *text = entry->text;

    G_STATIC_ASSERT(ENTRY_FIELDS == 12);
    database_run(audit,
                 "INSERT OR FAIL INTO entries (time, " TEXT_COLUMNS
                 ") VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?)",
                 "issssssssssss", entry->time_usec, text[0], text[1], text[2], text[3], text[4],
                 text[5], text[6], text[7], text[8], text[9], text[10], text[11]);
    return database_last_row(audit);
}

/* By its time too, in case the file was replaced meanwhile. */
void audit_set_action(Database *audit, const Entry *entry)
{
    database_run(audit, "UPDATE entries SET action = ?, detail = ? WHERE serial = ? AND time = ?",
                 "ssii", entry->text[ENTRY_ACTION], entry->text[ENTRY_DETAIL], entry->serial,
                 entry->time_usec);
}

void audit_close_running(Database *audit)
{
    database_run(audit,
                 "UPDATE entries SET action = '" ACTION_UNKNOWN "', detail = 'the gate was stopped"
                 " before it knew the outcome' WHERE action = '" ACTION_RUNNING "'",
                 "");
}

gint64 audit_newest_usec(Database *audit)
{
    return database_run(audit, "SELECT newest FROM marks", "");
}

void audit_set_newest_usec(Database *audit, gint64 time_usec)
{
    database_run(audit, "UPDATE marks SET newest = ?", "i", time_usec);
}

gboolean audit_trusts_clock(Database *audit, gint64 *newest_usec)
{
    gint64 read = audit ? audit_newest_usec(audit) : 0;

    if (audit ? database_check(audit, NULL) : !database_exists(&audit_format))
        *newest_usec = read;
    return g_get_real_time() >= *newest_usec;
}

gboolean audit_commit_batch(Database *audit, GError **error)
{
    if (!database_commit(audit, error))
        return FALSE;
    for (guint turns = 0; turns < MAX_TURNS && state_turn_is_claimed(); turns++)
        g_usleep(TURN_USEC);
    return TRUE;
}

gboolean audit_expire(Database *audit, gint64 before_usec)
{
    for (guint batch = 0; batch < BATCHES_TO_EXPIRE; batch++) {
        if (!database_run(audit, "SELECT 1 FROM entries WHERE time < ?", "i", before_usec))
            return FALSE;
        database_begin(audit);
        database_run(audit,
                     "DELETE FROM entries WHERE serial IN"
                     " (SELECT serial FROM entries WHERE time < ? LIMIT " BATCH ")",
                     "i", before_usec);
        if (!audit_commit_batch(audit, NULL))
            return FALSE;
    }
    return TRUE;
}

/* The search reads every entry, so it is done first, while taps can still be written. */
gboolean audit_erase_name(Database *audit, const Key *key, GError **error)
{
    g_autoptr(GArray) serials = g_array_new(FALSE, FALSE, sizeof(gint64));
    KeyPattern pattern = key_pattern(key);
    g_auto(Query) query = database_query(
        audit, "SELECT serial, id FROM entries WHERE name != '' AND id GLOB ?", "s", pattern.text);

    while (query_next(&query)) {
        gint64 serial = query_number(&query, 0);
        Key found;

        if (key_set(&found, query_text(&query, 1)) && key_overlaps(&found, key))
            g_array_append_val(serials, serial);
    }
    for (guint first = 0; first < serials->len; first += AUDIT_BATCH) {
        database_begin(audit);
        for (guint i = first; i < MIN(serials->len, first + AUDIT_BATCH); i++)
            database_run(audit, "UPDATE entries SET name = '' WHERE serial = ?", "i",
                         g_array_index(serials, gint64, i));
        if (!audit_commit_batch(audit, error))
            return FALSE;
    }
    return database_check(audit, error);
}

/* The first write after a checkpoint syncs the log's header; this spares a tap from being it. */
gboolean audit_checkpoint(Database *audit, gboolean empty_log)
{
    gboolean is_moved = database_checkpoint(audit, empty_log);

    database_run(audit, "UPDATE marks SET settled = settled + 1", "");
    return database_check(audit, NULL) && is_moved;
}

gint64 audit_start(Database *audit, gint64 since_usec, guint count)
{
    if (count)
        return database_run(audit,
                            "SELECT serial FROM entries WHERE +time >= ?"
                            " ORDER BY serial DESC LIMIT 1 OFFSET ?",
                            "ii", since_usec, (gint64)count);
    return database_run(audit,
                        "SELECT coalesce(min(serial) - 1, (SELECT max(serial) FROM entries))"
                        " FROM entries INDEXED BY by_time WHERE time >= ?",
                        "i", since_usec);
}

Query audit_after(Database *audit, gint64 serial, gint64 since_usec)
{
    return database_query(
        audit, SELECT_ENTRIES "WHERE serial > ? AND +time >= ? ORDER BY serial LIMIT " BATCH, "ii",
        serial, since_usec);
}

Query audit_at(Database *audit, gint64 serial)
{
    return database_query(audit, SELECT_ENTRIES "WHERE serial = ?", "i", serial);
}

gboolean audit_next(Query *query, Entry *entry)
{
    if (!query_next(query))
        return FALSE;
    entry->serial = query_number(query, 0);
    entry->time_usec = query_number(query, 1);
    for (EntryField field = 0; field < ENTRY_FIELDS; field++)
        entry->text[field] = query_text(query, 2 + (int)field);
    return TRUE;
}
