/* The running gate's two databases. */
#include "service/databases.h"

#include "service/clock.h"
#include "service/status.h"
#include "service/sync-status.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"
#include "store/other-notation.h"
#include "store/sessions.h"
#include "store/state.h"

struct Databases {
    Database *badges, *audit; /* NULL while they cannot be opened */
    gint64 newest_usec;
    GQueue backlog; /* of Entry; one with a serial number is the outcome of that entry */
    gboolean has_closed_running;
    gboolean can_read_badges, requires_confirmed_clock;
    Maintenance *maintenance; /* or NULL */
};

static gboolean ensure_open(Database **database, const Format *format, gboolean create,
                            GError **error)
{
    if (*database && database_wants_reopening(*database))
        g_clear_pointer(database, database_free);
    if (!*database)
        *database = database_open(format, create, TAP_TIMEOUT_MS, error);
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
gboolean databases_find_badge(Databases *databases, const Key *key, Badge **badge)
{
    g_autoptr(GError) error = NULL;

    if (ensure_open(&databases->badges, &badges_format, FALSE, &error)) {
        g_autoptr(GPtrArray) found = badges_find(databases->badges, key);

        if (database_check(databases->badges, &error) && found->len == 1)
            *badge = badge_copy(found->pdata[0]);
    }
    close_if_exclusive(&databases->badges);
    report("The badge database", "cannot be read, so no badge opens a door", error);
    if (*badge && badge_depends_on_clock(*badge))
        moment_reload_zone();
    databases->can_read_badges = !error;
    return !error;
}

char *databases_explain_unknown(Databases *databases, const Key *key)
{
    g_autofree char *hint =
        databases->badges ? other_notation_of_tag(databases->badges, key) : NULL;

    if (databases->badges)
        database_check(databases->badges, NULL);
    return reason_explain_unknown(hint);
}

gboolean databases_can_read_badges(const Databases *databases)
{
    return databases->can_read_badges;
}

Reason databases_check_clock(Databases *databases)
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
    return clock_judge(trusted, databases->requires_confirmed_clock);
}

void databases_require_confirmed_clock(Databases *databases, gboolean required)
{
    databases->requires_confirmed_clock = required;
}

Reason databases_decide(Databases *databases, const Key *key, const char *door, Badge **badge)
{
    *badge = NULL;
    if (key && !databases_find_badge(databases, key, badge))
        return REASON_DATABASE;

    Reason clock = databases_check_clock(databases);

    return decide(*badge, door, moment_now(), clock);
}

static gint64 add_entry(Databases *databases, const Entry *entry)
{
    gint64 serial = audit_add(databases->audit, entry);

    sessions_follow(databases->audit, entry, serial);
    return serial;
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
    if (key_set(&key, entry.text[ENTRY_ID]) && databases_find_badge(databases, &key, &badge) &&
        !badge)
        entry.text[ENTRY_NAME] = NULL;
    add_entry(databases, &entry);
}

/* Writes the backlog, and then the entry if there is one. Returns its serial number, or 0. */
static gint64 commit(Databases *databases, const Entry *entry)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) crashed = NULL;
    gint64 serial = entry ? entry->serial : 0;

    if (ensure_open(&databases->audit, &audit_format, TRUE, &error)) {
        state_claim_turn(TRUE);
        database_begin(databases->audit);
        if (!databases->has_closed_running) {
            audit_close_running(databases->audit);
            crashed = sessions_close_open(databases->audit);
        }
        for (const GList *each = databases->backlog.head; each; each = each->next)
            write_late(databases, *(Entry *)each->data);
        if (serial)
            audit_set_action(databases->audit, entry);
        else if (entry)
            serial = add_entry(databases, entry);
        database_commit(databases->audit, &error);
        state_claim_turn(FALSE);
    }
    close_if_exclusive(&databases->audit);
    report("The audit", "cannot be written, so entries go to the journal only", error);
    if (error)
        return 0;
    for (guint i = 0; crashed && i < crashed->len; i++)
        journal_entry(crashed->pdata[i]);
    if (databases->maintenance)
        maintenance_ask(databases->maintenance);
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
    outcome.text[ENTRY_DECISION] = outcome.text[ENTRY_REASON] = outcome.text[ENTRY_SECONDS] = NULL;
    journal_entry(&outcome);
    if (!entry->serial || !commit(databases, entry)) {
        add_to_backlog(databases, entry);
        if (!entry->serial)
            commit(databases, NULL);
    }
}

void databases_save_session_length(Databases *databases, const char *door, gint64 usec)
{
    if (databases->has_closed_running &&
        ensure_open(&databases->audit, &audit_format, TRUE, NULL)) {
        state_claim_turn(TRUE);
        sessions_save_length(databases->audit, door, usec);
        database_check(databases->audit, NULL);
        state_claim_turn(FALSE);
    }
    close_if_exclusive(&databases->audit);
}

void databases_set_maintenance(Databases *databases, Maintenance *maintenance)
{
    databases->maintenance = maintenance;
}

void databases_review(Databases *databases)
{
    g_autoptr(Badge) badge = NULL;

    databases_find_badge(databases, &(Key){"0000000000", &rfid_family_em4100}, &badge);
    if (databases->badges)
        sync_status_update(databases->badges);
    if (databases->backlog.length || !databases->has_closed_running)
        commit(databases, NULL);
    databases_check_clock(databases);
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
        audit_checkpoint(databases->audit, FALSE);
    g_queue_clear_full(&databases->backlog, (GDestroyNotify)entry_free);
    g_clear_pointer(&databases->audit, database_free);
    g_clear_pointer(&databases->badges, database_free);
    g_free(databases);
}
