/* The time for which UnlockSchedule= holds a door open: from a good badge to the end of the hours.
 */
#pragma once

#include "door-config.h"
#include "service/databases.h"
#include "store/cause.h"

typedef struct ScheduledUnlock ScheduledUnlock;

/*
 * Begins and audits it, or returns NULL if the door's hours do not include now or the clock is in
 * doubt. The receiver of `over` must end it.
 */
ScheduledUnlock *scheduled_unlock_try(const DoorConfig *door, Databases *databases,
                                      void (*over)(const Cause *cause, gpointer data),
                                      gpointer data);

/* Frees it, and returns the entry of its end, which the caller writes and frees. */
Entry *scheduled_unlock_end(ScheduledUnlock *unlock, const Cause *cause);
