/* The running gate: its doors, and what comes to them from readers, commands and reloads. */
#pragma once

#include "config.h"

#include <gio/gio.h>

typedef struct Gate Gate;

/* These two take the configuration over. The caller has the state directory's lock. */
Gate *gate_new(Config *config, GDBusConnection *bus);
void gate_configure(Gate *gate, Config *config);

/* Locks the doors, and gives the actions that are under way a few seconds to end. */
void gate_free(Gate *gate);
