/* Runs another program with no shell, and ends it if its time runs out. */
#pragma once

#include <gio/gio.h>

/* Called once, perhaps at once. `problem` is NULL if the program exited with 0. */
typedef void (*ChildDone)(const char *problem, gpointer data);

/*
 * The command's first word is a path. `output` is the descriptor for the program's standard output.
 * Cancelling `limit` ends the program and all that it has started.
 */
void child_run(char **command, char **environment, int output, GCancellable *limit, ChildDone done,
               gpointer data);
