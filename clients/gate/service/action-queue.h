/*
 * Runs the programs and unit jobs of all doors, in order for each door name. Locking waits for
 * earlier unlocking and the other way round, so a door ends in the state that was asked for last.
 */
#pragma once

#include "door-config.h"
#include "service/actions.h"

/* So many steps of one door can be under way at once. */
#define MAX_STEPS 16

typedef struct ActionQueue ActionQueue;

/* The bus is needed only for Unit=, and may be NULL. */
ActionQueue *action_queue_new(GDBusConnection *bus);

/* Runs the main loop until all steps have ended. Those that take longer than that are cut short. */
void action_queue_free(ActionQueue *queue, guint timeout_ms);

/* Starts Unit= and runs Exec=. Both calls take the environment over. */
void action_queue_unlock(ActionQueue *queue, DoorConfig *door, GStrv environment, ActionDone done,
                         gpointer data);

/* Stops the unit and runs ExecLock=. Unlocking that is under way gets one more second. */
void action_queue_lock(ActionQueue *queue, DoorConfig *door, GStrv environment, ActionDone done,
                       gpointer data);

/* How many steps of that door have not ended. */
guint action_queue_count(const ActionQueue *queue, const char *door);
