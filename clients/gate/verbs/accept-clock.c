/* rfid-gate accept-clock: takes the clock for right although the audit has later entries. */
#include "output.h"
#include "site.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Database) badges = site_open(config, &badges_format, error);
    g_autoptr(Database) audit = badges ? site_open(config, &audit_format, error) : NULL;

    /* A change that is still on its way would bring the wrong time back. */
    if (!audit || !changes_move(badges, audit, error))
        return FALSE;
    database_begin(audit);

    gint64 newest_usec = audit_newest_usec(audit);
    Entry entry = {.time_usec = g_get_real_time()};
    g_autofree char *newest = moment_show(newest_usec / G_USEC_PER_SEC, AS_START);
    g_autofree char *now = moment_show(entry.time_usec / G_USEC_PER_SEC, AS_START);
    g_autofree char *detail = g_strconcat("the newest entry was of ", newest, NULL);

    if (!database_check(audit, error))
        return FALSE;
    if (entry.time_usec >= newest_usec) {
        say("The clock is not behind the audit, so there is nothing to accept.");
        return TRUE;
    }
    entry.text[ENTRY_EVENT] = "accept-clock";
    entry.text[ENTRY_USER] = entry_user();
    entry.text[ENTRY_DETAIL] = detail;
    audit_add(audit, &entry);
    audit_set_newest_usec(audit, entry.time_usec);
    if (!database_commit(audit, error))
        return FALSE;
    journal_entry(&entry);
    audit_settle(audit, FALSE);
    say("Accepted %s as the time; %s.", now, detail);
    return TRUE;
}

const Verb verb_accept_clock = {
    .name = "accept-clock",
    .arguments = "",
    .summary = "Trust a clock that was set back",
    .details = "While the clock is earlier than the newest audit entry, badges with dates or a\n"
               "schedule are denied. Where the clock is right and the entry wrong, this ends that.",
    .example = "accept-clock",
    .run = run,
};
