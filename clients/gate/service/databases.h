/* The running gate's two databases. It works without either, and opens them again later. */
#pragma once

#include "model/decision.h"
#include "service/maintenance.h"
#include "store/entry.h"

/* Entries that wait in memory while the audit cannot be written. */
#define MAX_BACKLOG 1000

typedef struct Databases Databases;

Databases *databases_new(void);
void databases_free(Databases *databases);

/* It is asked to run after each write. NULL for none, as at first. */
void databases_set_maintenance(Databases *databases, Maintenance *maintenance);

/* RequireConfirmedClock=. */
void databases_require_confirmed_clock(Databases *databases, gboolean required);

/* REASON_OK, or why nothing that depends on the clock may be granted. */
Reason databases_check_clock(Databases *databases);

/* FALSE if the badges cannot be read. `*badge` is set only if there is one. */
gboolean databases_find_badge(Databases *databases, const Key *key, Badge **badge);

/* The reason in words, with the badge that the tag would be under another notation. */
char *databases_explain_unknown(Databases *databases, const Key *key);

/* Whether the last attempt worked. */
gboolean databases_can_read_badges(const Databases *databases);

/* `*badge` is the badge that was found, or NULL. `key` is NULL for a tag that cannot be one. */
Reason databases_decide(Databases *databases, const Key *key, const char *door, Badge **badge);

/* Gives an entry to the journal and the audit. It gets its serial number, or 0. */
void databases_write(Databases *databases, Entry *entry);

/* Completes an entry whose action was running. */
void databases_write_outcome(Databases *databases, const Entry *entry);

/* Stores how long a door's session has lasted so far. A failure is ignored. */
void databases_save_session_length(Databases *databases, const char *door, gint64 usec);

/* Tries again what has failed, and brings the status up to date. */
void databases_review(Databases *databases);
