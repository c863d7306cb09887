/* rfidctl reset: restarts a reader. */
#include "bus/target.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    return target_reader_call(*arguments, "reset", CALL_PRIVILEGED, "Reset", NULL,
                              "has been restarted", error);
}

const Verb verb_reset = {
    .name = "reset",
    .arguments = "[READER]",
    .max_arguments = 1,
    .options = WITH(READER),
    .summary = "Restart the reader",
    .example = "reset front",
    .run = run,
};
