/* rfid-gate sync: makes the badges of one source follow a list. */
#include "common/error.h"
#include "model/origin.h"
#include "output.h"
#include "store/badges.h"
#include "store/sources.h"
#include "verb.h"
#include "verbs/list-job.h"

#define DEFAULT_SOURCE "members"

/* A list is refused if it shuts out more than this many badges, and more than this share. */
#define MAX_SHUT_OUT 5
#define SHARE_SHUT_OUT 5

#define WAY_OUT                                                                                    \
    "Check the list with --dry-run --force, and give --force if it is right. Nothing was changed."

static char *join_limits(const ListJob *job)
{
    GString *limits = g_string_new(NULL);

    for (guint i = 0; i < job->import->limits->len; i++)
        g_string_append_printf(limits, "%s%s", i ? " " : "", (char *)job->import->limits->pdata[i]);
    return g_string_free(limits, FALSE);
}

/* A kind of limiting column of which the last good list had more; NULL if there is none. */
static char *find_lost_limit(const ListJob *job)
{
    g_autofree char *stored = sources_limits(job->badges, job->options.source);
    g_auto(GStrv) before = g_strsplit(stored, " ", -1);
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    guint index = 0;

    g_ptr_array_extend(left, job->import->limits, NULL, NULL);
    for (char **limit = before; *limit; limit++) {
        if (!g_ptr_array_find_with_equal_func(left, *limit, g_str_equal, &index))
            return g_strdup(*limit);
        g_ptr_array_remove_index_fast(left, index);
    }
    return NULL;
}

/* Why the list looks like the result of an accident; NULL if it does not. */
static char *find_objection(const ListJob *job)
{
    const Merge *merge = job->merge;
    g_autofree char *lost = find_lost_limit(job);

    if (merge->shut_out > MAX_SHUT_OUT && merge->shut_out * SHARE_SHUT_OUT > merge->admitted)
        return g_strdup_printf("would shut out %u of its %u active badges", merge->shut_out,
                               merge->admitted);
    return lost ? g_strdup_printf("lacks a column for \"%s\" that it had at the last sync", lost)
                : NULL;
}

/* The problem itself may quote a card's number, which must not show in the status. */
static char *describe_problem(const Import *import)
{
    if (!import)
        return g_strdup("cannot be read");
    if (import->first_problem_row)
        return g_strdup_printf("has a problem in row %u", import->first_problem_row);
    return g_strdup(import->problem_count ? "has a problem with its columns or its format"
                                          : "could not be stored");
}

/* On a connection of its own, so that nothing of the refused list is committed with it. */
static void store_refusal(ListJob *job, const char *refusal)
{
    g_autoptr(GError) error = NULL;

    g_clear_pointer(&job->badges, database_free);
    if ((job->badges = site_open(job->config, &badges_format, &error))) {
        sources_set_refused(job->badges, job->options.source, moment_now(), refusal);
        if (database_check(job->badges, &error))
            database_checkpoint(job->badges, TRUE);
    }
    if (error)
        note("The refusal cannot be stored for the service's status: %s", error->message);
}

static gboolean store(ListJob *job, GError **error)
{
    g_autofree char *limits = join_limits(job);

    list_job_store(job, "sync");
    sources_set_good(job->badges, job->options.source, job->options.now, limits);
    if (!site_commit(&job->changes, error))
        return FALSE;
    database_checkpoint(job->badges, TRUE);
    return TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    const char *source = option_given(OPTION_SOURCE) ? option_value(OPTION_SOURCE) : DEFAULT_SOURCE;
    g_autofree char *lower = g_ascii_strdown(source, -1);
    g_autoptr(ListJob) job = list_job_begin(
        &(MergeOptions){g_intern_string(lower), .adopt = option_given(OPTION_ADOPT)});
    gboolean is_dry_run = option_given(OPTION_DRY_RUN);
    g_autofree char *refusal = NULL;

    if (!origin_check_name(source, error))
        return FALSE;

    gboolean is_planned = list_job_plan(job, arguments, error);

    if (is_planned && !option_given(OPTION_FORCE) && (refusal = find_objection(job)))
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "%s %s. " WAY_OUT, *arguments, refusal);
    else if (!is_planned || (!is_dry_run && !store(job, error)))
        refusal = describe_problem(job->import);
    if (!refusal)
        list_job_report(job, "Synced");
    else if (!is_dry_run)
        store_refusal(job, refusal);
    return !refusal;
}

const Verb verb_sync = {
    .name = "sync",
    .arguments = "FILE",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = FOR_A_LIST | WITH(SOURCE) | WITH(FORCE) | WITH(ADOPT),
    .summary = "Make the badges follow a members' list",
    .details =
        "Like import, but a badge is revoked while its row is missing or marked as not active.\n"
        "Badges that were added or revoked by hand stay as they are. Each list needs a --source\n"
        "of its own; the default is \"" DEFAULT_SOURCE
        "\". Every unused column that holds yes and no, or\n"
        "dates, must be named with --ignore. Without --force, a list is refused if:\n"
        "  - it revokes more than five badges and more than a fifth of its badges, or\n"
        "  - it has lost a column that limits access.",
    .example = "sync members.xlsx --ignore Newsletter",
    .run = run,
};
