/* rfidctl disable: stops a reader from looking for tags. */
#include "bus/target.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    return target_reader_call(*arguments, NULL, CALL_PRIVILEGED, "SetEnabled",
                              g_variant_new("(b)", FALSE), "is disabled", error);
}

const Verb verb_disable = {
    .name = "disable",
    .arguments = "[READER]",
    .max_arguments = 1,
    .options = WITH(READER),
    .summary = "Stop looking for tags",
    .details =
        "The radio field is turned off if the reader supports that. The reader stays disabled\n"
        "until you run \"enable\", even after a replug or a restart.",
    .example = "disable front",
    .run = run,
};
