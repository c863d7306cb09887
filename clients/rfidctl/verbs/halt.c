/* rfidctl halt: silences a tag. */
#include "bus/target.h"
#include "output.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Target) target = target_tag(FALSE, error);

    if (!target || !bus_do(CALL_PRIVILEGED, target->tag->path, TAG_INTERFACE, "Halt", NULL, error))
        return FALSE;
    say("%s will not answer until it has left the field.", object_text(target->tag, "Id"));
    return TRUE;
}

const Verb verb_halt = {
    .name = "halt",
    .arguments = "",
    .options = FOR_A_TAG,
    .summary = "Silence a Hitag S or Hitag 1 until it leaves the field",
    .example = "halt",
    .run = run,
};
