/* rfid-gate import: brings the badges of files into the database, all or none. */
#include "verb.h"
#include "verbs/list-job.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(ListJob) job = list_job_begin(&(MergeOptions){.revive = option_given(OPTION_REVIVE)});

    if (!list_job_plan(job, arguments, error))
        return FALSE;
    if (!option_given(OPTION_DRY_RUN)) {
        list_job_store(job, "import");
        if (!site_commit(&job->changes, error))
            return FALSE;
    }
    list_job_report(job, "Imported");
    return TRUE;
}

const Verb verb_import = {
    .name = "import",
    .arguments = "FILE...",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .options = FOR_A_LIST | WITH(REVIVE),
    .summary = "Add and update badges from spreadsheets, esp-rfid backups or Flipper keys",
    .details =
        "It reads CSV, .xlsx and .ods. If any row has a problem, nothing is imported. It is\n"
        "safe to import a file again. Badges that are not in the file stay valid; use \"sync\"\n"
        "to revoke them. A file is refused if a column that may limit access cannot be used,\n"
        "unless --ignore names that column.\n"
        "--columns takes number, facility, notation, name, first, last, from, until, paid-until,\n"
        "doors, door, schedule, status, active, revoked, and - for a column to leave out.",
    .example = "import --dry-run members.csv",
    .run = run,
};
