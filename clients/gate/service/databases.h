/* The running gate's two databases. It works without either, and opens them again later. */
#pragma once

#include "model/decision.h"
#include "store/entry.h"

/* Entries that wait in memory while the audit cannot be written. */
#define MAX_BACKLOG 1000

typedef struct Databases Databases;

Databases *databases_new(void);
void databases_free(Databases *databases);

/* `*badge` is the badge that was found, or NULL. `key` is NULL for a tag that cannot be one. */
Reason databases_decide(Databases *databases, const Key *key, const char *door, Badge **badge);

/* Gives an entry to the journal and the audit. It gets its serial number, or 0. */
void databases_write(Databases *databases, Entry *entry);

/* Completes an entry whose action was running. */
void databases_write_outcome(Databases *databases, const Entry *entry);

/* Tries again what has failed, and brings the status up to date. */
void databases_review(Databases *databases);
