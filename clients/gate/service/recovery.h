/* Locks what a gate that crashed may have left unlocked. */
#pragma once

#include "config.h"
#include "service/action-queue.h"

/* `report` gets a sentence for each failure, also later from the queue. */
typedef void (*RecoveryReport)(const char *sentence);

/*
 * Ends the Exec= programs that the crash left running, and locks the doors whose settings are no
 * longer in the configuration. The caller has the state directory's lock.
 */
void recovery_lock_former_doors(const Config *config, ActionQueue *queue, RecoveryReport report);

/* Locks a door, whatever its state. If that works, it deletes the file, which may be NULL. */
void recovery_lock_door(DoorConfig *door, const char *recovery_path, ActionQueue *queue,
                        RecoveryReport report);
