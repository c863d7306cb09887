/* rfidctl lock: makes pages read-only. */
#include "bus/change.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    return change_lock("Lock", *arguments, error);
}

const Verb verb_lock = {
    .name = "lock",
    .arguments = "PAGE[-LAST]",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = FOR_MEMORY | FOR_A_CHANGE | WITH(HIDE),
    .summary = "Make pages read-only",
    .details =
        "Most chips lock pages in groups. If the range does not match the groups, the error\n"
        "lists them. Before anything is written, you are told whether the lock is permanent,\n"
        "and asked to confirm.",
    .example = "lock 4-5",
    .run = run,
};
