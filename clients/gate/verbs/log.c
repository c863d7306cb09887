/* rfid-gate log: the audit, for people, programs and spreadsheets. */
#include "common/typed.h"
#include "csv.h"
#include "output.h"
#include "site.h"
#include "store/audit.h"
#include "store/badges.h"
#include "verb.h"

#include <signal.h>

#define LINES_BEFORE_FOLLOWING 10
#define FOLLOW_USEC 100000

static volatile sig_atomic_t interrupted;

static void print_csv(const char *time, const char *const *fields)
{
    const char *cells[1 + ENTRY_FIELDS] = {time};

    memcpy(cells + 1, fields, ENTRY_FIELDS * sizeof *fields);
    csv_put_row(stdout, cells, G_N_ELEMENTS(cells));
}

static void print_json(const Entry *entry, const char *time)
{
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "time", time);
    json_object_set_int_member(object, "usec", entry->time_usec);
    for (EntryField field = 0; field < ENTRY_SECONDS; field++)
        json_object_set_string_member(object, entry_field_names[field], entry->text[field]);
    if (*entry->text[ENTRY_SECONDS])
        json_object_set_int_member(object, "seconds",
                                   g_ascii_strtoll(entry->text[ENTRY_SECONDS], NULL, 10));
    else
        json_object_set_null_member(object, "seconds");
    say_json_object(object);
}

static void print(Entry entry)
{
    g_autoptr(GDateTime) local = moment_local(entry.time_usec / G_USEC_PER_SEC);
    gboolean for_people = !option_given(OPTION_JSON) && !option_given(OPTION_CSV);
    g_autofree char *time = g_date_time_format(local, for_people ? "%F %T" : "%FT%T%:z");
    g_autofree char *text = NULL;

    if (option_given(OPTION_JSON)) {
        print_json(&entry, time);
    } else if (for_people) {
        say("%s  %s", time, text = entry_describe(&entry));
    } else {
        /* Or a spreadsheet would make a number of it. */
        if (*entry.text[ENTRY_ID])
            entry.text[ENTRY_ID] = text = g_strconcat("0x", entry.text[ENTRY_ID], NULL);
        print_csv(time, entry.text);
    }
}

/* While following, an entry is held back until the outcome of its actions is known. */
static gboolean print_if_ended(const Entry *entry, gboolean follow)
{
    if (follow && g_str_equal(entry->text[ENTRY_ACTION], ACTION_RUNNING))
        return FALSE;
    print(*entry);
    return TRUE;
}

/* All are read before any is printed, so that a pager does not hold up checkpoints. */
static GPtrArray *fetch(Query query)
{
    GPtrArray *entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);

    for (Entry entry; audit_next(&query, &entry);)
        g_ptr_array_add(entries, entry_copy(&entry));
    return entries;
}

static void print_held(Database *audit, GArray *held)
{
    for (guint i = 0; i < held->len;) {
        g_autoptr(GPtrArray) found = fetch(audit_at(audit, g_array_index(held, gint64, i)));

        if (found->len && !print_if_ended(found->pdata[0], TRUE))
            i++;
        else
            g_array_remove_index(held, i);
    }
}

static gboolean print_from(Database *audit, gint64 serial, gint64 since_usec, gboolean follow,
                           GError **error)
{
    g_autoptr(GArray) held = g_array_new(FALSE, FALSE, sizeof(gint64));

    while (!interrupted && fflush(stdout) == 0 && !ferror(stdout)) {
        g_autoptr(GPtrArray) entries = fetch(audit_after(audit, serial, since_usec));

        print_held(audit, held);
        if (!database_check(audit, error))
            return FALSE;
        for (guint i = 0; i < entries->len; i++) {
            serial = ((Entry *)entries->pdata[i])->serial;
            if (!print_if_ended(entries->pdata[i], follow))
                g_array_append_val(held, serial);
        }
        if (!entries->len && !follow)
            break;
        if (!entries->len && fflush(stdout) == 0)
            g_usleep(FOLLOW_USEC);
    }
    return TRUE;
}

static void on_interruption(int number)
{
    interrupted = TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    gboolean follow = option_given(OPTION_FOLLOW);
    guint lines = follow && !option_given(OPTION_SINCE) ? LINES_BEFORE_FOLLOWING : 0;
    gint64 since = 0;

    if ((option_given(OPTION_SINCE) && !option_moment(OPTION_SINCE, &since, error)) ||
        (option_given(OPTION_LINES) &&
         !rfid_typed_number(option_value(OPTION_LINES), "--lines", 1, G_MAXINT, &lines, error)))
        return FALSE;

    g_autoptr(Config) config = site_config();
    g_autoptr(Database) audit = site_open(config, &audit_format, error);
    g_autoptr(Database) badges =
        audit ? database_open(&badges_format, FALSE, TAP_TIMEOUT_MS, NULL) : NULL;

    if (!audit)
        return FALSE;
    /* A command that was killed may have left changes that are not in the audit yet. */
    if (badges)
        changes_move(badges, audit, NULL);
    g_clear_pointer(&badges, database_free);
    if (follow) {
        signal(SIGINT, on_interruption);
        signal(SIGTERM, on_interruption);
    }
    if (option_given(OPTION_CSV))
        print_csv("time", entry_field_names);
    since *= G_USEC_PER_SEC;
    return print_from(audit, since || lines ? audit_start(audit, since, lines) : 0, since, follow,
                      error);
}

const Verb verb_log = {
    .name = "log",
    .synonyms = "audit history",
    .arguments = "",
    .options = WITH(SINCE) | WITH(LINES) | WITH(FOLLOW) | WITH(JSON) | WITH(CSV) | WITH(DATE_ORDER),
    .summary = "Show the taps, sessions, alarms and changes to badges",
    .example = "log --since yesterday --follow",
    .run = run,
};
