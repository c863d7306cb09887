/* The actions that take time: a program, and a systemd unit. */
#pragma once

#include "store/entry.h"

#include <gio/gio.h>

/* Called once, perhaps at once. `problem` is NULL where the action worked. */
typedef void (*ActionDone)(const char *problem, gpointer data);

/* The entry is the opening's. Cancelling ends the program and all that it has started. */
void action_run_program(char **command, const Entry *entry, GCancellable *limit, ActionDone done,
                        gpointer data);

/* It has worked when systemd says that the job is done. Cancelling withdraws the job. */
void action_start_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                       gpointer data);
