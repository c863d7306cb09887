/* The daemon's life: starting, reloading, sleeping and stopping. */
#pragma once

#include <glib.h>

typedef struct {
    gboolean session;
    char *config_path;
    gboolean config_must_exist;
    char *state_directory;
    GPtrArray *readers; /* The RfidSpecs of --reader */
} RfidOptions;

/* Returns the exit status. */
int rfid_service_run(const RfidOptions *options);
