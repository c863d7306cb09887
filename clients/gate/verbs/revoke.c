/* rfid-gate revoke: shuts a badge out, and keeps it on the list. */
#include "output.h"
#include "verb.h"
#include "verbs/badge-words.h"

static gboolean run(char **arguments, GError **error)
{
    g_auto(Edit) edit = {0};

    if (!edit_begin(&edit, *arguments, error))
        return FALSE;
    edit.badge->revoked = REVOKED_BY_HAND;
    changes_put(&edit.changes, edit.old, edit.badge, NULL);
    if (!site_commit(&edit.changes, error))
        return FALSE;

    g_autofree char *title = badge_title(edit.badge);

    if (option_given(OPTION_JSON))
        say_json_object(words_json(edit.badge));
    else
        say(edit.old->revoked == REVOKED_BY_HAND ? "%s was revoked already." : "Revoked %s.",
            title);
    return TRUE;
}

const Verb verb_revoke = {
    .name = "revoke",
    .synonyms = "block disable",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = WITH(NOTATION) | WITH(JSON),
    .summary = "Block a badge, such as a lost card",
    .details =
        "The badge stays on the list as revoked, so that an import or a sync does not make it\n"
        "valid again. To undo this, use \"edit --revive\".",
    .example = "revoke 0040856634",
    .run = run,
};
