/* Finds drivers by name, auto included, and answers questions about them. */
#pragma once

#include "protocols/driver-table.h"

/* Both fail with InvalidArgs, and say what would be right. */
const RfidDriverClass *rfid_driver_find(const char *name, GError **error);
/* With auto, any types that one reader could serve together. */
gboolean rfid_driver_parse_types(const RfidDriverClass *klass, const char *const *names,
                                 RfidTagTypes *types, GError **error);
gboolean rfid_driver_check_types(const RfidDriverClass *klass, RfidTagTypes types, GError **error);

GStrv rfid_driver_names(void);
GStrv rfid_driver_capability_names(const RfidDriverClass *klass);
/* The driver's own configuration keys; with auto, those of all drivers. The strings are static. */
GPtrArray *rfid_driver_switches(const RfidDriverClass *klass);
