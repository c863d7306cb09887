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
    .details = "Most chips lock pages in groups, which the error for any other range names. You\n"
               "are told whether the lock is for good, and asked, before anything is written.",
    .example = "lock 4-5",
    .run = run,
};
