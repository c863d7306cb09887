/*
 * The socket over which "rfid-gate open" asks the running gate, which holds the GPIO lines. It is
 * in the state directory, so whoever can use it could as well add a badge.
 */
#pragma once

#include "service/actions.h"

/* `done` must be called, with `request`. */
typedef void (*ControlHandler)(const char *door, const char *user, gint64 boottime_usec,
                               ActionDone done, gpointer request, gpointer data);

typedef struct Control Control;

/* The caller has the state directory's lock. */
Control *control_new(ControlHandler handler, gpointer data, GError **error);
void control_free(Control *control);

/* Returns when the door's actions have ended. */
gboolean control_ask(const char *door, guint patience_ms, GError **error);
