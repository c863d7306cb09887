/* screen.conf: the door, the port, the origins that may listen, and how the page looks. */
#pragma once

#include <json-glib/json-glib.h>

/* Where the files of page/ are, as resources. */
#define PAGE_RESOURCES "/org/rfidd/screen/"

typedef struct {
    const char *type;
    GBytes *contents;
} Logo;

typedef struct {
    char *door; /* NULL for the gate's only door */
    guint port;
    GStrv origins; /* each as a browser sends it */
    char *language;
    Logo logo;
    JsonObject *colours; /* key -> "#rrggbb", for those that are set */
    JsonObject *texts;   /* key -> text, for all */
} ScreenConfig;

ScreenConfig *screen_config_load(const char *path, gboolean must_exist, GError **error);
void screen_config_free(ScreenConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ScreenConfig, screen_config_free)
