/*
 * Work on the databases that waits for the disk, in a thread so that no tap waits for it: making
 * entries outlast a power cut, expiring old ones, and auditing the changes of a killed command.
 */
#pragma once

#include <glib.h>

typedef struct Upkeep Upkeep;

/* It runs at once and then every hour. With 0 days, nothing expires. */
Upkeep *upkeep_new(guint keep_days);
void upkeep_free(Upkeep *upkeep);

void upkeep_set_keep_days(Upkeep *upkeep, guint keep_days);

/* Has it run within a second, as something was written. */
void upkeep_ask(Upkeep *upkeep);
