/* rfidctl enable: undoes disable. */
#include "bus/target.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    return target_reader_call(*arguments, NULL, CALL_PRIVILEGED, "SetEnabled",
                              g_variant_new("(b)", TRUE), "is enabled", error);
}

const Verb verb_enable = {
    .name = "enable",
    .arguments = "[READER]",
    .max_arguments = 1,
    .options = WITH(READER),
    .summary = "Look for tags again",
    .example = "enable front",
    .run = run,
};
