/*
 * The badges' database. No two badges overlap, so a tag is at most one badge, and one that is
 * revoked cannot come back under another number. Failures show at database_check().
 */
#pragma once

#include "model/badge-index.h"
#include "store/database.h"

extern const Format badges_format;

/* The badges that overlap the key. Only a printed number can overlap several. */
GPtrArray *badges_find(Database *badges, const Key *key);

/* All badges, to be read with badges_next(). */
Query badges_by_name(Database *badges);

/* The badge's text lasts until the next call. */
gboolean badges_next(Query *query, Badge *badge);

BadgeIndex *badges_index(Database *badges);

/* Adds the badge, or replaces the one that has the same key. */
void badges_put(Database *badges, const Badge *badge);

void badges_set_source(Database *badges, const Badge *badge, const char *source);

/* Whether some badge belongs to the source of a sync. */
gboolean badges_have_synced(Database *badges);

void badges_remove(Database *badges, const Badge *badge);
