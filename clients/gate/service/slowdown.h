/* A door's pause after repeated unknown badges, which slows down the guessing of IDs. */
#pragma once

#include <glib.h>

/* All zero at first. */
typedef struct {
    guint unknowns;
    gint64 last_unknown_usec, pause_usec;
} Slowdown;

/* Counts an unknown badge. The pauses begin when `limit` have been counted. */
void slowdown_count(Slowdown *slowdown, guint limit);

gboolean slowdown_is_pausing(const Slowdown *slowdown);
