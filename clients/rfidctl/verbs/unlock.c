/* rfidctl unlock: undoes a lock that is not permanent. */
#include "bus/change.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    return change_lock("Unlock", *arguments, error);
}

const Verb verb_unlock = {
    .name = "unlock",
    .arguments = "PAGE[-LAST]",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = FOR_MEMORY | FOR_A_CHANGE,
    .summary = "Undo a lock that is not permanent",
    .example = "unlock 4-5",
    .run = run,
};
