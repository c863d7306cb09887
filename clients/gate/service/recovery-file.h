/*
 * A door's recovery file says how to lock it. It exists from before the door can first unlock until
 * the gate has locked it for the last time, so a file that is left over shows a crash or a power
 * cut.
 */
#pragma once

#include "door-config.h"

/* Exec= finds its door's file under this name, by which it can be found after a crash. */
#define RECOVERY_VARIABLE "RFID_GATE_RECOVERY_FILE"

/* The path, which differs for other settings. NULL for a door that has nothing to lock. */
char *recovery_file_path(const DoorConfig *door);

/* Writes the file unless it is there. A thread then syncs it to the disk. */
gboolean recovery_file_save(const DoorConfig *door, const char *path, GError **error);

/* The door as it was configured, or NULL. */
DoorConfig *recovery_file_load(const char *path, GError **error);

/* The paths of all recovery files. */
GPtrArray *recovery_file_list(void);
