/* The keys of gate.conf. */
#pragma once

#include "config.h"

/* Sets a key of a door, whose name may be in any letter case. */
gboolean config_keys_set_door(DoorConfig *door, const char *name, const char *value,
                              GError **error);

/* Sets a key of [gate]. `settings` collects the section's keys, as DoorConfig.settings does. */
gboolean config_keys_set_gate(Config *config, GHashTable *settings, const char *name,
                              const char *value, GError **error);

/* The value for the calls above, from the text after a key's "=". */
char *config_keys_value(const char *name, const char *text);
