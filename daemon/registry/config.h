/* The configuration files. */
#pragma once

#include "daemon/engine/spec.h"

typedef struct {
    gboolean auto_probe;
    GPtrArray *readers;  /* RfidSpec */
    GPtrArray *problems; /* A sentence for each wrong value; its section is left out */
} RfidConfig;

/* Reads path and then the files path.d/NAME.conf by name. Fails where one is no key file. */
RfidConfig *rfid_config_load(const char *path, gboolean must_exist, GError **error);
void rfid_config_free(RfidConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidConfig, rfid_config_free)

/* Reads the DRIVER:DEVICE of --reader. */
RfidSpec *rfid_config_parse_flag(const char *text, GError **error);
/* Adds those RfidSpecs. A reader without a free name gets the next unused readerN. */
void rfid_config_add_flags(RfidConfig *config, GPtrArray *flags, GPtrArray *profiles);
