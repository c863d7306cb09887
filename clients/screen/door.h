/* The door that the screen shows, as events. */
#pragma once

#include <json-glib/json-glib.h>

typedef struct Door Door;

typedef void (*DoorHandler)(JsonObject *event, gpointer data);

/* A NULL name stands for the gate's only door. */
Door *door_new(GDBusConnection *bus, const char *name, DoorHandler handler, gpointer data);
void door_free(Door *door);

/* The event "state", as things are now. */
JsonObject *door_state(const Door *door);

/* Calls End or Extend. Returns FALSE if there is no session. */
gboolean door_call(Door *door, const char *method);
