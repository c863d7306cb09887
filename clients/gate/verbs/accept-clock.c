/* rfid-gate accept-clock: takes a clock for right that is behind the audit, or unconfirmed. */
#include "output.h"
#include "service/clock.h"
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
    gboolean is_behind = entry.time_usec < newest_usec;
    g_autofree char *detail = is_behind ? g_strconcat("the newest entry was of ", newest, NULL)
                                        : g_strdup("the clock was unconfirmed");

    if (!database_check(audit, error))
        return FALSE;
    if (!is_behind && clock_is_confirmed()) {
        say("The clock is confirmed and not behind the audit, so there is nothing to accept.");
        return TRUE;
    }
    entry.text[ENTRY_EVENT] = "accept-clock";
    entry.text[ENTRY_USER] = entry_user();
    entry.text[ENTRY_DETAIL] = detail;
    audit_add(audit, &entry);
    audit_set_newest_usec(audit, entry.time_usec);
    if (!database_commit(audit, error) || !clock_confirm(error))
        return FALSE;
    journal_entry(&entry);
    audit_checkpoint(audit, FALSE);
    say("Accepted %s as the time; %s.", now, detail);
    return TRUE;
}

const Verb verb_accept_clock = {
    .name = "accept-clock",
    .arguments = "",
    .summary = "Trust a clock that was set back or is unconfirmed",
    .details =
        "Check the time first. If the clock is behind the newest audit entry, badges with\n"
        "dates or a schedule are denied. If the clock has no battery and has not synchronized\n"
        "since boot, it is unconfirmed. In both cases, this command makes the gate trust it.",
    .example = "accept-clock",
    .run = run,
};
