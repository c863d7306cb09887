/* The steps that import and sync share: read lists, merge them, store the changes, and report. */
#pragma once

#include "import/merge.h"
#include "site.h"

#include <json-glib/json-glib.h>

typedef struct {
    MergeOptions options;
    Config *config;
    GStrv doors;
    Database *badges; /* in a transaction; NULL until it is needed */
    Changes changes;
    BadgeIndex *known;
    Import *import;
    Merge *merge; /* NULL if the files cannot be read */
} ListJob;

/* It changes nothing, and fails if the files have any problem. */
gboolean list_job_plan(ListJob *job, char **files, GError **error);

/* Puts the changes, and a summary as `event`, into the transaction. */
void list_job_store(ListJob *job, const char *event);

/* Prints the warnings and the result, which starts with `done` unless this is a dry run. */
void list_job_report(const ListJob *job, const char *done);

/*
 * A command has one job. Its end closes the database, and leaves the rest to the end of the
 * process, as freeing each badge would take a fifth of a large sync's time.
 */
ListJob *list_job_begin(const MergeOptions *options);
void list_job_end(ListJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ListJob, list_job_end)
