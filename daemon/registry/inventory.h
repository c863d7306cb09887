/* What the registry knows at the moment, for the parts of it that only look. */
#pragma once

#include "daemon/registry/lines.h"

typedef struct {
    RfidStore *store;
    RfidPorts *ports;
    RfidReaderList *list;
    RfidLines *lines;
    gboolean is_stopping;
} RfidInventory;
