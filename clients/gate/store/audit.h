/* The audit's database. Failures show at database_check(). */
#pragma once

#include "model/key.h"
#include "store/database.h"
#include "store/entry.h"

/* A long job writes this many rows at a time, and calls audit_commit_batch() in between. */
#define AUDIT_BATCH 200

extern const Format audit_format;

/* Returns its serial number. */
gint64 audit_add(Database *audit, const Entry *entry);

void audit_set_action(Database *audit, const Entry *entry);

/* For openings whose gate died before it knew how they went. */
void audit_close_running(Database *audit);

/* The time of the newest entry since the clock was last accepted, expired ones included. */
gint64 audit_newest_usec(Database *audit);
void audit_set_newest_usec(Database *audit, gint64 time_usec);

#define AUDIT_TIME_UNKNOWN G_MAXINT64

/*
 * Whether the clock has reached that time. `audit` is NULL where it could not be opened. Where it
 * cannot be read, `*newest_usec` stands in: that is left at the time that was last read.
 */
gboolean audit_trusts_clock(Database *audit, gint64 *newest_usec);

/* Commits, and lets a tap that is waiting for the database have its turn. */
gboolean audit_commit_batch(Database *audit, GError **error);

/* Deletes a share of the older entries, so that the log stays small. TRUE where more may remain. */
gboolean audit_expire(Database *audit, gint64 before_usec);

/* From every entry of a tag that the key stands for. */
gboolean audit_erase_name(Database *audit, const Key *key, GError **error);

/* As database_checkpoint(), and so that the next entry does not have to wait for the disk. */
gboolean audit_checkpoint(Database *audit, gboolean empty_log);

/* The serial number after which the last `count` entries stand; for 0, the first since then. */
gint64 audit_start(Database *audit, gint64 since_usec, guint count);

/* At most AUDIT_BATCH entries after that serial number, in the order that they were written. */
Query audit_after(Database *audit, gint64 serial, gint64 since_usec);
Query audit_at(Database *audit, gint64 serial);

/* The entry's text lasts until the next call. */
gboolean audit_next(Query *query, Entry *entry);
