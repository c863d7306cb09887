/* The running gate's two databases. */
#include "service/books.h"

#include "service/status.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"
#include "store/state.h"

struct Books {
    Database *badges, *audit; /* NULL while they cannot be opened */
    gint64 newest_usec;
    GQueue backlog; /* of Entry; one with a serial number is the outcome of that entry */
    gboolean has_closed_running;
};

static gboolean take_up(Database **database, const Format *format, gboolean create, GError **error)
{
    if (*database && database_wants_reopening(*database))
        g_clear_pointer(database, database_free);
    if (!*database)
        *database = database_open(format, create, PATIENCE_OF_A_TAP_MS, error);
    return *database != NULL;
}

static void put_down(Database **database)
{
    if (*database && database_is_exclusive(*database))
        g_clear_pointer(database, database_free);
}

static void report(const char *subject, const char *consequence, const GError *error)
{
    g_autofree char *trouble = error ? g_strconcat(consequence, ": ", error->message, NULL) : NULL;

    status_set(subject, trouble);
}

/* A database that has gone is not made anew: it would know none of the revoked badges. */
static gboolean look_up(Books *books, const Key *key, Badge **badge)
{
    g_autoptr(GError) error = NULL;

    if (take_up(&books->badges, &badges_format, FALSE, &error)) {
        g_autoptr(GPtrArray) found = badges_find(books->badges, key);

        if (database_check(books->badges, &error) && found->len == 1)
            *badge = badge_copy(found->pdata[0]);
    }
    put_down(&books->badges);
    report("The badge database", "cannot be read, so no badge opens a door", error);
    return !error;
}

static gboolean trusts_clock(Books *books)
{
    take_up(&books->audit, &audit_format, TRUE, NULL);

    gboolean trusted = audit_trusts_clock(books->audit, &books->newest_usec);

    put_down(&books->audit);
    status_set(
        "The clock",
        trusted ? NULL
        : books->newest_usec == AUDIT_TIME_UNKNOWN
            ? "cannot be checked against the audit, so badges with dates or a schedule are denied"
            : "is earlier than the newest audit entry, so badges with dates or a schedule "
              "are denied; set it, or run \"rfid-gate accept-clock\"");
    return trusted;
}

Reason books_decide(Books *books, const Key *key, const char *door, Badge **badge)
{
    *badge = NULL;
    if (key && !look_up(books, key, badge))
        return REASON_DATABASE;
    if (*badge && *(*badge)->schedule)
        moment_reload_zone();

    gboolean trusted = trusts_clock(books);

    return decide(*badge, door, moment_now(), trusted);
}

/* A badge may have been deleted while its entry waited, and its name must stay erased. */
static void write_late(Books *books, Entry entry)
{
    g_autoptr(Badge) badge = NULL;
    Key key;

    if (entry.serial) {
        audit_set_action(books->audit, &entry);
        return;
    }
    if (key_set(&key, entry.text[ENTRY_ID]) && look_up(books, &key, &badge) && !badge)
        entry.text[ENTRY_NAME] = NULL;
    audit_add(books->audit, &entry);
}

/* Writes the backlog, and then the entry if there is one. Returns its serial number, or 0. */
static gint64 commit(Books *books, const Entry *entry)
{
    g_autoptr(GError) error = NULL;
    gint64 serial = entry ? entry->serial : 0;

    if (take_up(&books->audit, &audit_format, TRUE, &error)) {
        state_claim_turn(TRUE);
        database_begin(books->audit);
        if (!books->has_closed_running)
            audit_close_running(books->audit);
        for (const GList *each = books->backlog.head; each; each = each->next)
            write_late(books, *(Entry *)each->data);
        if (serial)
            audit_set_action(books->audit, entry);
        else if (entry)
            serial = audit_add(books->audit, entry);
        database_commit(books->audit, &error);
        state_claim_turn(FALSE);
    }
    put_down(&books->audit);
    report("The audit", "cannot be written, so entries go to the journal only", error);
    if (error)
        return 0;
    books->has_closed_running = TRUE;
    g_queue_clear_full(&books->backlog, (GDestroyNotify)entry_free);
    return serial;
}

static void keep(Books *books, const Entry *entry)
{
    if (books->backlog.length == MAX_BACKLOG)
        entry_free(g_queue_pop_head(&books->backlog));
    g_queue_push_tail(&books->backlog, entry_copy(entry));
}

void books_write(Books *books, Entry *entry)
{
    journal_entry(entry);
    entry->serial = commit(books, entry);
    if (!entry->serial && !g_str_equal(entry_text(entry, ENTRY_ACTION), ACTION_RUNNING))
        keep(books, entry);
}

void books_write_outcome(Books *books, const Entry *entry)
{
    Entry outcome = *entry;

    outcome.text[ENTRY_EVENT] = EVENT_OUTCOME;
    outcome.text[ENTRY_DECISION] = outcome.text[ENTRY_REASON] = NULL;
    journal_entry(&outcome);
    if (!entry->serial || !commit(books, entry)) {
        keep(books, entry);
        if (!entry->serial)
            commit(books, NULL);
    }
}

void books_review(Books *books)
{
    g_autoptr(Badge) badge = NULL;

    look_up(books, &(Key){"0000000000"}, &badge);
    if (books->backlog.length || !books->has_closed_running)
        commit(books, NULL);
    trusts_clock(books);
}

Books *books_new(void)
{
    Books *books = g_new0(Books, 1);

    books->newest_usec = AUDIT_TIME_UNKNOWN;
    take_up(&books->badges, &badges_format, TRUE, NULL);
    books_review(books);
    return books;
}

void books_free(Books *books)
{
    if (books->backlog.length)
        commit(books, NULL);
    if (books->audit)
        audit_settle(books->audit, FALSE);
    g_queue_clear_full(&books->backlog, (GDestroyNotify)entry_free);
    g_clear_pointer(&books->audit, database_free);
    g_clear_pointer(&books->badges, database_free);
    g_free(books);
}
