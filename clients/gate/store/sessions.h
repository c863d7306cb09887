/* The audit's list of running sessions, by which a session gets its end even after a crash. */
#pragma once

#include "store/database.h"
#include "store/entry.h"

/* Call it for each entry that is added, in the same transaction. */
void sessions_follow(Database *audit, const Entry *entry, gint64 serial);

void sessions_save_length(Database *audit, const char *door, gint64 usec);

/* Adds an end for each session that is still listed, and returns those entries. */
GPtrArray *sessions_close_open(Database *audit);
