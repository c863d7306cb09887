/*
 * The program and the unit of one door. It knows whether they may have left the door unlocked,
 * tries again to lock it, and keeps the door's recovery file until it is locked.
 */
#pragma once

#include "service/action-queue.h"

typedef struct DoorActions DoorActions;

/* Each is called only if nothing else has been asked for since. */
typedef struct {
    void (*unlock_failed)(gpointer data);
    void (*lock_ended)(gpointer data);
} ActionHandlers;

/* If a crash has left the door's recovery file, this begins by locking the door. */
DoorActions *door_actions_new(DoorConfig *door, ActionQueue *queue, const ActionHandlers *handlers,
                              gpointer data);

/* Lock the door first. Actions that are under way go on, and the queue waits for them. */
void door_actions_free(DoorActions *actions);

/* The entry gives the program its environment. `done` may be NULL. */
void door_actions_unlock(DoorActions *actions, const Entry *entry, ActionDone done, gpointer data);
void door_actions_lock(DoorActions *actions, const Entry *entry, ActionDone done, gpointer data);

/* Whether the last attempt to lock the door failed. */
gboolean door_actions_have_failed(const DoorActions *actions);

/* Tries again what has failed. */
void door_actions_review(DoorActions *actions);
