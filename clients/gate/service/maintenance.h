/*
 * Slow work on the databases, in a thread so that no tap waits for it: syncing entries to the disk,
 * expiring old entries, and auditing the changes of a command that was killed.
 */
#pragma once

#include <glib.h>

typedef struct Maintenance Maintenance;

/* It runs at once and then every hour. With 0 days, nothing expires. */
Maintenance *maintenance_new(guint keep_days);
void maintenance_free(Maintenance *maintenance);

void maintenance_set_keep_days(Maintenance *maintenance, guint keep_days);

/* Makes it run within a second. Call this after writing an entry. */
void maintenance_ask(Maintenance *maintenance);
