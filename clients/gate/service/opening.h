/* Openings: each is logged, then its door's actions run, and then their outcome is logged. */
#pragma once

#include "service/actions.h"
#include "service/databases.h"
#include "service/door.h"

/* So many of one door can be under way at once. */
#define MAX_OPENINGS 16

typedef struct {
    Databases *databases;
    GDBusConnection *bus; /* needed only for Unit= */
    GList *under_way;
} Openings;

/* `boottime_usec` is when it was asked for. `done` is called after the outcome is logged. */
void openings_begin(Openings *openings, Door *door, const Entry *entry, gint64 boottime_usec,
                    ActionDone done, gpointer data);

/* Opens a door with no badge. */
void openings_begin_by_hand(Openings *openings, Door *door, const char *user, gint64 boottime_usec,
                            ActionDone done, gpointer data);

/* Runs the main loop until all have ended, and cuts short those that take longer than that. */
void openings_wait(Openings *openings, guint patience_ms);
