/* An audit entry that is written before its actions run, and completed with their outcome. */
#pragma once

#include "service/actions.h"
#include "service/databases.h"

typedef struct Outcome Outcome;

/* Writes the entry as running. `done` is called after it is completed, and may be NULL. */
Outcome *outcome_begin(Databases *databases, const Entry *entry, ActionDone done, gpointer data);

/* Notes a failure from before the actions. */
void outcome_add_problem(Outcome *outcome, const char *problem);

/* An ActionDone, with the outcome as its data. It completes the entry and frees the outcome. */
void outcome_finish(const char *problem, gpointer data);
