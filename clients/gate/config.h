/* gate.conf: the doors, and the gate's own settings. */
#pragma once

#include <glib.h>

typedef struct {
    char *name;
    GStrv readers;
    char *unit;      /* or NULL */
    GStrv command;   /* or NULL */
    char *gpio_chip; /* or NULL */
    guint gpio_line;
    gboolean active_low;
    guint open_ms;
    guint timeout_ms;
    guint slow_after;
    gboolean feedback;
} DoorConfig;

typedef struct {
    GPtrArray *doors;    /* of DoorConfig; one that has a problem is left out */
    GPtrArray *problems; /* sentences that name the file and the line */
    guint keep_days;
    gboolean journal_names;
} Config;

/* Never NULL. A missing file is a problem only where it must exist. */
Config *config_load(const char *path, gboolean must_exist);
void config_free(Config *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Config, config_free)

/* Fails where there is no door to run. */
gboolean config_check_doors(const Config *config, const char *path, GError **error);

/* Door names are the same in either case. */
const DoorConfig *config_find_door(const Config *config, const char *name);

/* The names, set apart by commas. */
char *config_door_names(const Config *config);
