/*
 * How the last sync of each source went, kept in the badges' database for the service's status.
 * Failures show at database_check().
 */
#pragma once

#include "store/database.h"

typedef struct {
    const char *name;
    gint64 good_time;    /* in seconds since 1970, or 0 if no sync has worked */
    gint64 refused_time; /* 0 if the last sync worked */
    const char *refusal; /* everyone can read the status, so this quotes nothing from the list */
} SourceStatus;

/* `limits` names the kinds of column that limited access in this list. */
void sources_set_good(Database *badges, const char *name, gint64 time, const char *limits);
void sources_set_refused(Database *badges, const char *name, gint64 time, const char *refusal);

/* The limits of the last good sync; empty if there was none. */
char *sources_limits(Database *badges, const char *name);

/* A source that has never had a good sync is left out a week after its last refusal. */
Query sources_all(Database *badges, gint64 now);

/* The text lasts until the next call. */
gboolean sources_next(Query *query, SourceStatus *status);
