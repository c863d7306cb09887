/* rfid-gate edit: changes a badge's name and limits. */
#include "common/error.h"
#include "output.h"
#include "verb.h"
#include "verbs/badge-words.h"

static gboolean run(char **arguments, GError **error)
{
    g_auto(Edit) edit = {0};
    gboolean asked = FALSE;

    for (Option option = OPTION_NAME; option <= OPTION_DOOR; option++)
        asked |= option_given(option);
    if (!asked)
        return rfid_fail(
            error, RFID_ERROR_INVALID_ARGS,
            "Say what to change: --name, --from, --until, --doors, --schedule or --revive");
    if (!edit_begin(&edit, *arguments, error) ||
        !words_apply_options(edit.badge, edit.config, error))
        return FALSE;
    if (option_given(OPTION_REVIVE))
        edit.badge->revoked = NOT_REVOKED;

    gboolean changed = changes_put(&edit.changes, edit.old, edit.badge, NULL);

    if (!site_commit(&edit.changes, error))
        return FALSE;
    if (changed && badge_is_synced(edit.badge) && edit.badge->revoked != REVOKED_BY_HAND)
        note("The badge follows the list \"%s\", so the next sync overwrites every field that has "
             "a column in that list. Change the list too.",
             edit.badge->source);
    words_report(changed ? "Changed" : "No change to", edit.badge);
    return TRUE;
}

const Verb verb_edit = {
    .name = "edit",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = FOR_A_BADGE | WITH(REVIVE),
    .summary = "Change a badge",
    .details = "Fields that you do not name keep their values.",
    .example = "edit 0040856634 --until never --doors front,workshop",
    .run = run,
};
