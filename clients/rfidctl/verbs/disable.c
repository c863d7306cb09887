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
    .details = "The field goes off where the reader can do that. It stays so until \"enable\",\n"
               "across replugs and restarts.",
    .example = "disable front",
    .run = run,
};
