/* The life of a program that passes events from D-Bus to a network: its options, start and end. */
#pragma once

#include "flags.h"

#include <gio/gio.h>

/* A program's own options follow these. */
enum {
    OPTION_CONFIG,
    OPTION_CHECK_CONFIG,
    OPTION_SESSION,
    OPTION_HELP,
    OPTION_VERSION,
    BRIDGE_OPTION_COUNT,
};

typedef struct {
    const char *name;
    const char *introduction;
    const char *config_path; /* unless --config is given */
    const OptionSpec *options;
    guint option_count;
    gpointer (*load_config)(const char *path, GError **error);
    GDestroyNotify free_config;
    /* Returns what `stop` is given, or NULL. The configuration lasts until after that. */
    gpointer (*start)(gconstpointer config, GDBusConnection *bus, GError **error);
    GDestroyNotify stop;
} Bridge;

/* Runs until SIGTERM or SIGINT. Returns 2 for wrong usage or configuration, and 1 for a failure. */
int bridge_run(const Bridge *bridge, char **argv);

/* Sets the line that "systemctl status" shows, and logs it if it is new. */
void bridge_set_status(const char *format, ...) G_GNUC_PRINTF(1, 2);
