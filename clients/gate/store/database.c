/* An SQLite database in the state directory. */
#include "store/database.h"

#include "common/error.h"
#include "store/state.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define RETRY_USEC 100
#define EAGER_RETRIES 200

struct Database {
    sqlite3 *handle;
    char *path;
    int application_id;
    GHashTable *statements; /* by the address of their SQL */
    GError *failure;
    int failure_code; /* of the last failure; it stays when that is reported */
    gboolean is_exclusive;
    struct stat file;
    guint timeout_ms;
    gint64 waiting_since;
};

/* SQLite's own handler soon sleeps for many milliseconds at a time, which a tap would feel. */
static int on_busy(void *data, int attempts)
{
    Database *database = data;
    gint64 now = g_get_monotonic_time();

    if (attempts == 0)
        database->waiting_since = now;
    if (now - database->waiting_since >= (gint64)database->timeout_ms * 1000)
        return FALSE;
    g_usleep(attempts < EAGER_RETRIES ? RETRY_USEC : 10 * RETRY_USEC);
    return TRUE;
}

static const char *way_out(int code)
{
    switch (code & 0xFF) {
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_ERROR:
        return "restore it from a backup, or move it away to start with an empty database";
    case SQLITE_BUSY:
        return "another command is writing to it; try again when that command has finished";
    default:
        return "check that the file exists, who owns it, and that the disk is not full";
    }
}

static void fail(Database *database, int code)
{
    if (database->failure)
        return;
    database->failure_code = code;
    g_set_error(&database->failure, RFID_ERROR, RFID_ERROR_FAILED, "%s: %s; %s", database->path,
                sqlite3_errstr(code), way_out(code));
}

void database_run_script(Database *database, const char *sql)
{
    int code =
        database->failure ? SQLITE_OK : sqlite3_exec(database->handle, sql, NULL, NULL, NULL);

    if (code != SQLITE_OK)
        fail(database, code);
}

static gboolean is_blank(Database *database)
{
    return database_run(database, "SELECT count(*) = 0 FROM sqlite_schema", "") != 0;
}

static gboolean is_outdated(Database *database, const Format *format)
{
    gint64 version = database_run(database, "PRAGMA user_version", "");

    return version >= 1 && version < format->version &&
           database_run(database, "PRAGMA application_id", "") == format->application_id;
}

static void mark_version(Database *database, const Format *format, int version)
{
    g_autofree char *marks = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %d",
                                             format->application_id, version);

    database_run_script(database, marks);
}

/* It looks again inside the transaction, as another process may have done the work meanwhile. */
static void create_or_migrate(Database *database, const Format *format)
{
    /* This one can be busy without asking the handler, where two first commands meet. */
    for (int attempts = 0; sqlite3_exec(database->handle, "PRAGMA journal_mode = WAL", NULL, NULL,
                                        NULL) == SQLITE_BUSY &&
                           attempts < EAGER_RETRIES;
         attempts++)
        g_usleep(100 * RETRY_USEC);
    database_begin(database);
    if (is_blank(database)) {
        database_run_script(database, format->schema);
        mark_version(database, format, 1);
    }
    while (is_outdated(database, format)) {
        int version = (int)database_run(database, "PRAGMA user_version", "");

        format->migrations[version - 1](database);
        mark_version(database, format, version + 1);
    }
    database_run(database, "COMMIT", "");
}

static void check_format(Database *database, const Format *format)
{
    gint64 application_id = database_run(database, "PRAGMA application_id", "");
    gint64 version = database_run(database, "PRAGMA user_version", "");

    if (application_id != format->application_id)
        fail(database, SQLITE_NOTADB);
    else if (version != format->version && !database->failure)
        g_set_error(&database->failure, RFID_ERROR, RFID_ERROR_FAILED,
                    "%s has format %d, but this rfid-gate knows format %d; install the version "
                    "that wrote it",
                    database->path, (int)version, format->version);
}

static Database *connect_to(const Format *format, gboolean create, gboolean exclusive,
                            guint timeout_ms)
{
    static gsize is_configured;
    Database *database = g_new0(Database, 1);

    /* Its statistics take a lock for each allocation. */
    if (g_once_init_enter(&is_configured)) {
        sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
        g_once_init_leave(&is_configured, TRUE);
    }

    database->path = state_path(format->file);
    database->application_id = format->application_id;
    database->timeout_ms = timeout_ms;
    database->is_exclusive = exclusive;
    database->statements =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)(void (*)(void))sqlite3_finalize);
    /* Before the open, so that a change in between counts as one. */
    stat(database->path, &database->file);

    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (create ? SQLITE_OPEN_CREATE : 0);
    int code = sqlite3_open_v2(database->path, &database->handle, flags, NULL);

    if (code != SQLITE_OK) {
        fail(database, code);
        return database;
    }
    sqlite3_busy_handler(database->handle, on_busy, database);
    /* Checkpoints wait for the disk, so they are left to database_checkpoint(). This also keeps the
     * -wal file, which a full disk might not let us make again. */
    sqlite3_db_config(database->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_wal_autocheckpoint(database->handle, 0);
    if (exclusive)
        database_run_script(database, "PRAGMA locking_mode = EXCLUSIVE");
    database_run_script(database, "PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY");
    database_run_script(database, format->settings);
    if ((create && is_blank(database)) || is_outdated(database, format))
        create_or_migrate(database, format);
    check_format(database, format);
    return database;
}

/*
 * On a full disk the first to open a database cannot make its -shm file. Alone, it needs none.
 * SQLite's readonly_shm is no way out: at a log with no whole frame, it retries for 10 s.
 */
Database *database_open(const Format *format, gboolean create, guint timeout_ms, GError **error)
{
    g_autoptr(Database) database = connect_to(format, create, FALSE, timeout_ms);

    if ((database->failure_code & 0xFF) == SQLITE_IOERR) {
        database_free(database);
        database = connect_to(format, create, TRUE, timeout_ms);
    }
    return database_check(database, error) ? g_steal_pointer(&database) : NULL;
}

gboolean database_is_exclusive(const Database *database)
{
    return database->is_exclusive;
}

void database_free(Database *database)
{
    g_hash_table_unref(database->statements);
    sqlite3_close(database->handle);
    g_clear_error(&database->failure);
    g_free(database->path);
    g_free(database);
}

gboolean database_exists(const Format *format)
{
    g_autofree char *path = state_path(format->file);
    struct stat status;

    return stat(path, &status) == 0 ? status.st_size > 0 : errno != ENOENT;
}

/* By stat() alone: closing any descriptor of the file would drop SQLite's locks on it. */
gboolean database_wants_reopening(const Database *database)
{
    const struct stat *then = &database->file;
    struct stat now;

    return database->failure_code || stat(database->path, &now) != 0 ||
           now.st_ino != then->st_ino || now.st_size != then->st_size ||
           now.st_ctim.tv_sec != then->st_ctim.tv_sec ||
           now.st_ctim.tv_nsec != then->st_ctim.tv_nsec;
}

static Query start(Database *database, const char *sql, const char *types, va_list values)
{
    sqlite3_stmt *statement = g_hash_table_lookup(database->statements, sql);

    if (database->failure)
        return (Query){database, NULL};
    if (!statement) {
        int code = sqlite3_prepare_v2(database->handle, sql, -1, &statement, NULL);

        if (code != SQLITE_OK) {
            fail(database, code);
            return (Query){database, NULL};
        }
        g_hash_table_insert(database->statements, (gpointer)sql, statement);
    }
    for (int i = 0; types[i]; i++) {
        if (types[i] == 'i') {
            sqlite3_bind_int64(statement, i + 1, va_arg(values, gint64));
        } else {
            const char *text = va_arg(values, const char *);

            sqlite3_bind_text(statement, i + 1, text ? text : "", -1, SQLITE_STATIC);
        }
    }
    return (Query){database, statement};
}

Query database_query(Database *database, const char *sql, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    Query query = start(database, sql, types, values);
    va_end(values);
    return query;
}

void query_end(Query *query)
{
    int code = query->statement ? sqlite3_reset(query->statement) : SQLITE_OK;

    if (code != SQLITE_OK)
        fail(query->database, code);
    query->statement = NULL;
}

gboolean query_next(Query *query)
{
    if (query->statement && !query->database->failure &&
        sqlite3_step(query->statement) == SQLITE_ROW)
        return TRUE;
    query_end(query); /* which gives a failed step's code */
    return FALSE;
}

gint64 query_number(const Query *query, int column)
{
    return sqlite3_column_int64(query->statement, column);
}

const char *query_text(const Query *query, int column)
{
    const char *text = (const char *)sqlite3_column_text(query->statement, column);

    if (text && g_utf8_validate(text, -1, NULL))
        return text;
    database_set_damaged(query->database);
    return "";
}

gint64 database_run(Database *database, const char *sql, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    g_auto(Query) query = start(database, sql, types, values);
    va_end(values);
    return query_next(&query) ? query_number(&query, 0) : 0;
}

gint64 database_last_row(const Database *database)
{
    return sqlite3_last_insert_rowid(database->handle);
}

void database_set_damaged(Database *database)
{
    fail(database, SQLITE_CORRUPT);
}

gboolean database_check(Database *database, GError **error)
{
    if (!database->failure)
        return TRUE;
    if (database->handle && !sqlite3_get_autocommit(database->handle))
        sqlite3_exec(database->handle, "ROLLBACK", NULL, NULL, NULL);
    g_propagate_error(error, g_steal_pointer(&database->failure));
    return FALSE;
}

void database_begin(Database *database)
{
    database_run(database, "BEGIN IMMEDIATE", "");
}

gboolean database_commit(Database *database, GError **error)
{
    database_run(database, "COMMIT", "");
    return database_check(database, error);
}

/*
 * SQLite before 3.51.3 can lose commits if a writer restarts the log just as a checkpoint begins.
 * A writer restarts only a log that has been moved completely. So this first writes one page, and
 * the caller's lock ensures that no other checkpoint moves that page.
 */
static gboolean write_and_checkpoint(Database *database, int mode)
{
    g_autofree char *write =
        g_strdup_printf("PRAGMA application_id = %d", database->application_id);
    int frames = 0;
    int moved = 0;

    /* On a full disk nobody else can write either, and the checkpoint may be what helps. */
    if ((sqlite3_exec(database->handle, write, NULL, NULL, NULL) & 0xFF) == SQLITE_BUSY)
        return FALSE;
    return sqlite3_wal_checkpoint_v2(database->handle, NULL, mode, &frames, &moved) == SQLITE_OK &&
           moved >= frames;
}

/* The lock is on the log, as closing any of the other files would drop SQLite's own locks. */
static int lock_checkpoints(const Database *database)
{
    g_autofree char *log = g_strconcat(database->path, "-wal", NULL);
    int descriptor = open(log, O_RDONLY | O_CLOEXEC);

    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

gboolean database_checkpoint(Database *database, gboolean empty_log)
{
    guint timeout_ms = database->timeout_ms;
    int lock = lock_checkpoints(database);

    /* A database that was restored from a dump may have no log. */
    if (lock < 0)
        return errno == ENOENT;

    /* This does the slow part and keeps no writer out. Emptying does, so it must not wait. */
    database->timeout_ms = MIN(timeout_ms, TAP_TIMEOUT_MS);

    gboolean is_moved = write_and_checkpoint(database, SQLITE_CHECKPOINT_PASSIVE);

    database->timeout_ms = 0;
    if (empty_log)
        is_moved = write_and_checkpoint(database, SQLITE_CHECKPOINT_TRUNCATE);
    database->timeout_ms = timeout_ms;
    /* A program that is being started shares the descriptor, so closing it may not unlock. */
    flock(lock, LOCK_UN);
    close(lock);
    return is_moved;
}
