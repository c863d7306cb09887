/* Works out how the badges that were read change the known ones, in an import or a sync. */
#pragma once

#include "import/import.h"

typedef struct {
    const char *source; /* that is being synced, from g_intern_string(); NULL for an import */
    gboolean revive;    /* an import lets revoked badges in again */
    gboolean adopt;     /* a sync takes over every badge that its list has */
    gint64 now;
} MergeOptions;

typedef struct {
    const Badge *old; /* or NULL */
    Badge *badge;
    char *why; /* or NULL */
} Change;

typedef struct {
    GArray *changes;    /* of Change */
    GPtrArray *adopted; /* known badges of which only the source changes */
    guint added, changed, unchanged;
    guint revoked, revived, kept_revoked; /* among those */
    guint not_owned;                      /* listed, but added by hand or by another source */
    guint admitted,
        shut_out; /* how many of the source's badges got in, and of those no longer do */
} Merge;

/* Complains to the import of each row that cannot be merged. The known badges must outlive it. */
Merge *merge_new(Import *import, const BadgeIndex *known, const MergeOptions *options);
void merge_free(Merge *merge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Merge, merge_free)
