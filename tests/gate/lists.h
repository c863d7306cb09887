/* A gate's badges in memory, for tests that import and sync many lists in one process. */
#pragma once

#include "import/merge.h"

/* Noon on 2026-06-03, a Wednesday. */
#define LISTS_NOW G_GINT64_CONSTANT(1780488000)

typedef struct {
    BadgeIndex *known;
    GString *said; /* the problems and warnings of the last list */
} Lists;

Lists *lists_new(void);
void lists_free(Lists *lists);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lists, lists_free)

/* The doors are "front" and "shop". Returns FALSE, and changes nothing, if the list is refused. */
gboolean lists_take(Lists *lists, const char *text, ImportOptions options);

gboolean lists_admit(const Lists *lists, const char *id, const char *door);
