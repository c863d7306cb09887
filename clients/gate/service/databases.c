/* The running gate's two databases. */
#include "service/databases.h"

#include "service/status.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"
#include "store/state.h"

struct Databases {
    Database *badges, *audit; /* NULL while they cannot be opened */
    gint64 newest_usec;
    GQueue backlog; /* of Entry; one with a serial number is the outcome of that entry */
    gboolean has_closed_running;
};

static gboolean ensure_open(Database **database, const Format *format, gboolean create,
                            GError **error)
{
    if (*database && database_wants_reopening(*database))
        g_clear_pointer(database, database_free);
    if (!*database)
        *database = database_open(format, create, PATIENCE_OF_A_TAP_MS, error);
    return *database != NULL;
}

static void close_if_exclusive(Database **database)
{
    if (*database && database_is_exclusive(*database))
        g_clear_pointer(database, database_free);
}

static void report(const char *subject, const char *consequence, const GError *error)
{
    g_autofree char *trouble = error ? g_strconcat(consequence, ": ", error->message, NULL) : NULL;

    status_set(subject, trouble);
}

/* A database that has gone is not created again, as it would know none of the revoked badges. */
static gboolean look_up(Databases *databases, const Key *key, Badge **badge)
{
    g_autoptr(GError) error = NULL;

    if (ensure_open(&databases->badges, &badges_format, FALSE, &error)) {
        g_autoptr(GPtrArray) found = badges_find(databases->badges, key);

        if (database_check(databases->badges, &error) && found->len == 1)
            *badge = badge_copy(found->pdata[0]);
    }
    close_if_exclusive(&databases->badges);
    report("The badge database", "cannot be read, so no badge opens a door", error);
    return !error;
}

static gboolean trusts_clock(Databases *databases)
{
    ensure_open(&databases->audit, &audit_format, TRUE, NULL);

    gboolean trusted = audit_trusts_clock(databases->audit, &databases->newest_usec);

    close_if_exclusive(&databases->audit);
    status_set(
        "The clock",
        trusted ? NULL
        : databases->newest_usec == AUDIT_TIME_UNKNOWN
            ? "cannot be checked against the audit, so badges with dates or a schedule are denied"
            : "is earlier than the newest audit entry, so badges with dates or a schedule "
              "are denied; set it, or run \"rfid-gate accept-clock\"");
    return trusted;
}

Reason databases_decide(Databases *databases, const Key *key, const char *door, Badge **badge)
{
    *badge = NULL;
    if (key && !look_up(databases, key, badge))
        return REASON_DATABASE;
    if (*badge && *(*badge)->schedule)
        moment_reload_zone();

    gboolean trusted = trusts_clock(databases);

    return decide(*badge, door, moment_now(), trusted);
}

/* A badge may have been deleted while its entry waited, and its name must stay erased. */
static void write_late(Databases *databases, Entry entry)
{
    g_autoptr(Badge) badge = NULL;
    Key key;

    if (entry.serial) {
        audit_set_action(databases->audit, &entry);
        return;
    }
    if (key_set(&key, entry.text[ENTRY_ID]) && look_up(databases, &key, &badge) && !badge)
        entry.text[ENTRY_NAME] = NULL;
    audit_add(databases->audit, &entry);
}

/* Writes the backlog, and then the entry if there is one. Returns its serial number, or 0. */
static gint64 commit(Databases *databases, const Entry *entry)
{
    g_autoptr(GError) error = NULL;
    gint64 serial = entry ? entry->serial : 0;

    if (ensure_open(&databases->audit, &audit_format, TRUE, &error)) {
        state_claim_turn(TRUE);
        database_begin(databases->audit);
        if (!databases->has_closed_running)
            audit_close_running(databases->audit);
        for (const GList *each = databases->backlog.head; each; each = each->next)
            write_late(databases, *(Entry *)each->data);
        if (serial)
            audit_set_action(databases->audit, entry);
        else if (entry)
            serial = audit_add(databases->audit, entry);
        database_commit(databases->audit, &error);
        state_claim_turn(FALSE);
    }
    close_if_exclusive(&databases->audit);
    report("The audit", "cannot be written, so entries go to the journal only", error);
    if (error)
        return 0;
    databases->has_closed_running = TRUE;
    g_queue_clear_full(&databases->backlog, (GDestroyNotify)entry_free);
    return serial;
}

static void add_to_backlog(Databases *databases, const Entry *entry)
{
    if (databases->backlog.length == MAX_BACKLOG)
        entry_free(g_queue_pop_head(&databases->backlog));
    g_queue_push_tail(&databases->backlog, entry_copy(entry));
}

void databases_write(Databases *databases, Entry *entry)
{
    journal_entry(entry);
    entry->serial = commit(databases, entry);
    if (!entry->serial && !g_str_equal(entry_text(entry, ENTRY_ACTION), ACTION_RUNNING))
        add_to_backlog(databases, entry);
}

void databases_write_outcome(Databases *databases, const Entry *entry)
{
    Entry outcome = *entry;

    outcome.text[ENTRY_EVENT] = EVENT_OUTCOME;
    outcome.text[ENTRY_DECISION] = outcome.text[ENTRY_REASON] = NULL;
    journal_entry(&outcome);
    if (!entry->serial || !commit(databases, entry)) {
        add_to_backlog(databases, entry);
        if (!entry->serial)
            commit(databases, NULL);
    }
}

void databases_review(Databases *databases)
{
    g_autoptr(Badge) badge = NULL;

    look_up(databases, &(Key){"0000000000"}, &badge);
    if (databases->backlog.length || !databases->has_closed_running)
        commit(databases, NULL);
    trusts_clock(databases);
}

Databases *databases_new(void)
{
    Databases *databases = g_new0(Databases, 1);

    databases->newest_usec = AUDIT_TIME_UNKNOWN;
    ensure_open(&databases->badges, &badges_format, TRUE, NULL);
    databases_review(databases);
    return databases;
}

void databases_free(Databases *databases)
{
    if (databases->backlog.length)
        commit(databases, NULL);
    if (databases->audit)
        audit_settle(databases->audit, FALSE);
    g_queue_clear_full(&databases->backlog, (GDestroyNotify)entry_free);
    g_clear_pointer(&databases->audit, database_free);
    g_clear_pointer(&databases->badges, database_free);
    g_free(databases);
}
