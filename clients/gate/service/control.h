/*
 * The socket over which commands ask the running gate to open or lock a door. It is in the state
 * directory, so whoever can use it could also add a badge.
 */
#pragma once

#include "door-config.h"
#include "service/actions.h"

typedef struct {
    gboolean locks; /* else it opens */
    const char *door, *user;
    gint64 boottime_usec;
} ControlRequest;

/* `done` must be called, with `caller`. */
typedef void (*ControlHandler)(const ControlRequest *request, ActionDone done, gpointer caller,
                               gpointer data);

typedef struct Control Control;

/* The caller has the state directory's lock. */
Control *control_new(ControlHandler handler, gpointer data, GError **error);
void control_free(Control *control);

/* Returns when the door's actions have ended. */
gboolean control_ask(const DoorConfig *door, gboolean locks, GError **error);
