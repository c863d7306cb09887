/* Publishes the listed doors: their state, alarms, decisions and availability. */
#pragma once

#include "mqtt/broker.h"

#include <gio/gio.h>

typedef struct Doors Doors;

Doors *doors_new(const MqttConfig *config, GDBusConnection *bus, Broker *broker);
void doors_free(Doors *doors);
