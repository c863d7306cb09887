/* The actions that take time: a program, and a systemd unit. */
#pragma once

#include "store/entry.h"

#include <gio/gio.h>

/* Called once, perhaps at once. `problem` is NULL if the action worked. */
typedef void (*ActionDone)(const char *problem, gpointer data);

/* The environment of Exec=, or for `locks` of ExecLock=, from the entry that caused it. */
GStrv action_environment(const Entry *entry, gboolean locks);

/* It has worked when systemd says that the job is done. Cancelling withdraws the job. */
void action_start_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                       gpointer data);

/* The same for a stop. Cancelling only ends the wait, as a late stop is better than none. */
void action_stop_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                      gpointer data);
