/* The program of "rfidctl watch --exec", which is run for one event after another. */
#pragma once

#include <glib.h>

typedef struct Exec Exec;

/* Reads --exec and --timeout. Fails if there is no such program. */
Exec *exec_new(GError **error);

void exec_tag_arrived(Exec *exec, const char *reader, const char *type, const char *id);
void exec_tag_removed(Exec *exec, const char *reader, const char *type, const char *id,
                      const char *reason);

/* Drops the events that are waiting, ends a running program, and returns when it has gone. */
void exec_stop(Exec *exec);

void exec_free(Exec *exec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Exec, exec_free)
