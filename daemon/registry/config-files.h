/* Reads key files as people save them, and merges them. */
#pragma once

#include <glib.h>

typedef struct {
    GKeyFile *values;
    GKeyFile *origins; /* The file that each value came from; under "-", that of its section */
} RfidConfigFiles;

void rfid_config_files_clear(RfidConfigFiles *files);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfidConfigFiles, rfid_config_files_clear)

/* A key that is one of `keys` in another letter case gets the spelling that it has there. */
gboolean rfid_config_files_load(RfidConfigFiles *files, const char *path, gboolean must_exist,
                                const char *const *keys, GError **error);
/* The file of a key, or of the section where the key is NULL or missing. */
char *rfid_config_files_origin(const RfidConfigFiles *files, const char *section, const char *key);
