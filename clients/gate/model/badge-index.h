/* All badges in memory, for finding many keys quickly. */
#pragma once

#include "model/badge.h"

typedef struct {
    GPtrArray *badges; /* in the order of key_place() */
    KeyPlace *places;
    guint64 *starts; /* of the places */
} BadgeIndex;

/* Takes over the badges, which must be in that order and must not overlap. NULL is for none. */
BadgeIndex *badge_index_new(GPtrArray *badges);
void badge_index_free(BadgeIndex *index);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BadgeIndex, badge_index_free)

/* Returns how many badges overlap the key. They lie side by side, from `*first` on. */
guint badge_index_find(const BadgeIndex *index, const Key *key, guint *first);
