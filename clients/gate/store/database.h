/*
 * An SQLite database in the state directory. After a statement fails, the ones that follow do
 * nothing, until database_check() or database_commit() reports the failure.
 */
#pragma once

#include <glib.h>
#include <sqlite3.h>

/* How long to wait for another writer. */
#define COMMAND_TIMEOUT_MS 30000
#define TAP_TIMEOUT_MS 250

typedef struct Database Database;

/* Changes a database from one version to the next, inside a transaction. */
typedef void (*Migration)(Database *database);

/* A new database is made as version 1 and then migrated, so it is the same as an upgraded one. */
typedef struct {
    const char *file;
    int application_id;
    int version;
    const char *schema;          /* of version 1 */
    const Migration *migrations; /* one for each later version */
    const char *settings;        /* for each connection */
} Format;

/* Migrates a database of an earlier version. */
Database *database_open(const Format *format, gboolean create, guint timeout_ms, GError **error);
void database_free(Database *database);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Database, database_free)

/* On a full disk it may have been opened so that it keeps all others out; free it soon then. */
gboolean database_is_exclusive(const Database *database);

gboolean database_exists(const Format *format);

/* Whether the file was changed, replaced or removed since it was opened, or a statement failed. */
gboolean database_wants_reopening(const Database *database);

/* Rows being read. */
typedef struct {
    Database *database;
    sqlite3_stmt *statement;
} Query;

/*
 * `sql` must be a constant, as it is prepared once. `types` has a letter for each value: 's' for a
 * string that outlives the query, and 'i' for a gint64.
 */
Query database_query(Database *database, const char *sql, const char *types, ...);
void query_end(Query *query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Query, query_end)

gboolean query_next(Query *query);
gint64 query_number(const Query *query, int column);

/* Never NULL, and valid until the next row. */
const char *query_text(const Query *query, int column);

/* Runs a statement, and returns the first value that it gives, or 0. */
gint64 database_run(Database *database, const char *sql, const char *types, ...);

/* Runs several statements that take no values. */
void database_run_script(Database *database, const char *sql);

gint64 database_last_row(const Database *database);

/* For a row that makes no sense. */
void database_set_damaged(Database *database);

gboolean database_check(Database *database, GError **error);

/* A transaction that is not committed is undone when the database is freed. */
void database_begin(Database *database);
gboolean database_commit(Database *database, GError **error);

/*
 * Moves the write-ahead log into the file, on disk. One connection does this at a time. It waits
 * only briefly, and is FALSE if someone was in the way. Until the log is emptied, it holds pages as
 * they were, with erased names.
 */
gboolean database_checkpoint(Database *database, gboolean empty_log);
