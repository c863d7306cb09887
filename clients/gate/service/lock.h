/*
 * A door's lock. It is unlocked for one thing at a time: a pulse, a session, or the hours of
 * UnlockSchedule=. Each change is audited, drives the line, is signalled, and then runs the
 * actions.
 */
#pragma once

#include "dbus/rfid-door-dbus.h"
#include "service/action-queue.h"
#include "service/session.h"

/* A decision to unlock. */
typedef struct {
    const Entry *entry;
    gint64 boottime_usec; /* when it was asked for */
    const Tap *tap;       /* NULL without a badge, as is the next */
    const Badge *badge;
    gboolean starts_session;
} Grant;

typedef enum {
    LOCKED,
    UNLOCKED_FOR_A_PULSE,
    UNLOCKED_TO_STAY,
} LockState;

/* Called after each change, and before it is signalled. */
typedef void (*LockChanged)(gpointer data);

typedef struct Lock Lock;

Lock *lock_new(DoorConfig *door, Databases *databases, ActionQueue *queue, RfidBusDoor1 *object,
               LockChanged changed, gpointer data);

/* Locks the door, for this cause if it is unlocked. */
void lock_free(Lock *lock, const Cause *cause);

/* `done` is called when the outcome of the actions is in the audit, and may be NULL. */
void lock_open(Lock *lock, const Grant *grant, ActionDone done, gpointer data);

/* Locks the door and runs its lock actions, whatever its state. `done` is as above. */
void lock_close(Lock *lock, const Cause *cause, ActionDone done, gpointer data);

/* Ends a pulse early, as someone has gone through the door. */
void lock_shorten_pulse(Lock *lock);

/* For a reload that has not changed the door: it ends a pulse, and takes the line again. */
void lock_reload(Lock *lock);

LockState lock_state(const Lock *lock);

/* Or NULL. */
Session *lock_session(const Lock *lock);

/* Whether the line cannot be driven, or the last attempt to lock failed. */
gboolean lock_has_failed(const Lock *lock);

/* Tries again what has failed. */
void lock_review(Lock *lock);
