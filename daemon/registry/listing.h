/* ListPorts. */
#pragma once

#include "daemon/registry/inventory.h"

/* A floating "(aa{sv})". */
GVariant *rfid_list_ports(const RfidInventory *inventory);
