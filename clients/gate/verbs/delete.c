/* rfid-gate delete: forgets a badge, and its holder's name. */
#include "output.h"
#include "verb.h"
#include "verbs/badge-words.h"

static gboolean run(char **arguments, GError **error)
{
    g_auto(Edit) edit = {0};

    if (!edit_begin(&edit, *arguments, error))
        return FALSE;
    changes_delete(&edit.changes, edit.old);
    if (!changes_commit(&edit.changes, error))
        return FALSE;
    if (!site_audit_changes(edit.badges, error)) {
        g_prefix_error(error, "The badge is deleted, but its name stays on the disk for now: ");
        return FALSE;
    }

    g_autofree char *number = key_show(&edit.old->key);

    say("Deleted %s, and erased its name from the audit.", number);
    return TRUE;
}

const Verb verb_delete = {
    .name = "delete",
    .synonyms = "remove rm forget",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = WITH(NOTATION),
    .summary = "Forget a badge, and erase its name from the audit",
    .details = "An import or a sync can add it again. For a lost card, use \"revoke\".",
    .example = "delete 0040856634",
    .run = run,
};
