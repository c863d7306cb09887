/* gate.conf: the doors, and the gate's own settings. */
#pragma once

#include "door-config.h"

typedef struct {
    GPtrArray *doors;    /* of DoorConfig; one that has a problem is left out */
    GPtrArray *problems; /* sentences that name the file and the line */
    guint keep_days;
    gboolean journal_names;
    gboolean require_confirmed_clock;
} Config;

/* Never NULL. A missing file is a problem only if it must exist. */
Config *config_load(const char *path, gboolean must_exist);
void config_free(Config *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Config, config_free)

/* Fails if there is no door to run. */
gboolean config_check_doors(const Config *config, const char *path, GError **error);

/* Door names are the same in either case. */
DoorConfig *config_find_door(const Config *config, const char *name);

/* The names, separated by commas. */
char *config_door_names(const Config *config);
