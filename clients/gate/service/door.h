/* A door while the gate runs: its lock, its sensors, and its object on D-Bus. */
#pragma once

#include "service/gate-bus.h"
#include "service/lock.h"
#include "service/readers.h"
#include "service/slowdown.h"

/* What all doors share. A command that opens a door by itself has no readers and no bus. */
typedef struct {
    Databases *databases;
    ActionQueue *queue;
    Readers *readers;
    GateBus *bus;
} DoorServices;

typedef struct Door Door;

/* The door starts locked. The services must outlive it. */
Door *door_new(DoorConfig *config, const DoorServices *services);

/* Locks the door, for this cause if it is unlocked. */
void door_free(Door *door, const Cause *cause);

const DoorConfig *door_config(const Door *door);
Lock *door_lock(const Door *door);
Slowdown *door_slowdown(Door *door);

/* Audits and signals a denial. */
void door_deny(Door *door, Entry *entry, gint64 boottime_usec);

/* For "rfid-gate open". On a door with sessions it starts one. `done` is as for lock_open(). */
void door_open_by_hand(Door *door, const char *user, gint64 boottime_usec, ActionDone done,
                       gpointer data);

/* Brings the properties on D-Bus up to date. */
void door_publish(Door *door);

/* Tries again what has failed. */
void door_review(Door *door);
