/* The directory that holds the databases and the running gate's socket. */
#pragma once

#include <glib.h>

/*
 * Creates it where it is missing. Root then becomes its owner for good, so that nothing is left
 * there that the service cannot write, and no link planted there leads to one of root's files.
 */
gboolean state_enter(const char *directory, GError **error);

char *state_path(const char *name);

/* A path to a file there that is short enough for a socket's address. */
char *state_short_path(const char *name);

/* Fails where another process has done this, and has not ended. */
gboolean state_lock(guint timeout_ms, GError **error);

/* Shows long jobs, in any process, that a tap is waiting for the audit. SQLite has no queue. */
void state_claim_turn(gboolean claimed);
gboolean state_turn_is_claimed(void);
