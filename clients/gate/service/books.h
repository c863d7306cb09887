/* The running gate's two databases. It carries on without either, and takes them up again. */
#pragma once

#include "model/decision.h"
#include "store/entry.h"

/* Entries that wait in memory while the audit cannot be written. */
#define MAX_BACKLOG 1000

typedef struct Books Books;

Books *books_new(void);
void books_free(Books *books);

/* `*badge` is the badge that was found, or NULL. `key` is NULL for a tag that cannot be one. */
Reason books_decide(Books *books, const Key *key, const char *door, Badge **badge);

/* Gives an entry to the journal and the audit. It gets its serial number, or 0. */
void books_write(Books *books, Entry *entry);

/* Completes an entry whose action was running. */
void books_write_outcome(Books *books, const Entry *entry);

/* Tries again what has failed, and brings the status up to date. */
void books_review(Books *books);
