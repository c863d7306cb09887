/*
 * Changes to badges, on their way into the audit. SQLite cannot commit to two databases at once in
 * WAL mode, so a change is noted beside the badge, in the same transaction, and moved afterwards.
 */
#pragma once

#include "model/badge.h"
#include "store/database.h"

/* The journal drops what comes faster, so it gets only this many changes of one command. */
#define MAX_CHANGES_IN_JOURNAL 1000

/* A transaction on the badges. */
typedef struct {
    Database *badges;
    gint64 time_usec;
    gint64 after; /* the serial number of the last change before these */
} Changes;

Changes changes_begin(Database *badges);

/*
 * Stores the badge, and notes how it differs from `old`, which is NULL for a new one. `why` may be
 * NULL. Returns FALSE if nothing differs.
 */
gboolean changes_put(Changes *changes, const Badge *old, const Badge *badge, const char *why);

void changes_delete(Changes *changes, const Badge *badge);

/* An entry that is about no single badge. */
void changes_note(Changes *changes, const char *event, const char *detail);

/* Commits, and tells the journal. */
gboolean changes_commit(Changes *changes, GError **error);

/* Moves all committed changes. Whoever is killed in this, the next call moves each just once. */
gboolean changes_move(Database *badges, Database *audit, GError **error);
