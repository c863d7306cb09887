/* The gate's name on D-Bus, and the list of its doors. Doors work whether or not it has the name.
 */
#pragma once

#include "dbus/rfid-door-dbus.h"

typedef struct GateBus GateBus;

GateBus *gate_bus_new(GDBusConnection *connection);

/* Waits until the signals are sent. The name goes when the process ends. */
void gate_bus_free(GateBus *bus);

/* Asks for the name, unless the gate has it. Add the first doors before this. */
void gate_bus_request_name(GateBus *bus);

void gate_bus_add_door(GateBus *bus, RfidBusDoor1 *door);
void gate_bus_remove_door(GateBus *bus, RfidBusDoor1 *door);
