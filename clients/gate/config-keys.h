/* The keys of gate.conf: their defaults, and what each takes. */
#pragma once

#include "config.h"

void config_keys_preset(Config *config);
void config_keys_preset_door(DoorConfig *door);

/* `door` is NULL in [gate]. `*seen` starts as 0 in each section, and shows a key that repeats. */
gboolean config_keys_set(Config *config, DoorConfig *door, const char *key, const char *value,
                         guint *seen, GError **error);
