/*
 * The badges' database. No two badges overlap, so a tag is at most one badge, and one that is
 * revoked cannot come back under another number. Failures show at database_check().
 */
#pragma once

#include "model/badge.h"
#include "store/database.h"

extern const Format badges_format;

/* The badges that overlap the key. Only a printed number can overlap several. */
GPtrArray *badges_find(Database *badges, const Key *key);

/* Fails where the key has found several. */
gboolean badges_check_single(const GPtrArray *found, const Key *key, GError **error);

GPtrArray *badges_all(Database *badges);

/* `old` is the badge as it was, or NULL for a new one. */
void badges_put(Database *badges, const Badge *old, const Badge *badge);

void badges_remove(Database *badges, const Badge *badge);
