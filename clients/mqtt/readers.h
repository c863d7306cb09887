/* Publishes the listed readers: their scans, removals, presence and availability. */
#pragma once

#include "mqtt/broker.h"

#include <gio/gio.h>

typedef struct Readers Readers;

Readers *readers_new(const MqttConfig *config, GDBusConnection *bus, Broker *broker);
void readers_free(Readers *readers);
