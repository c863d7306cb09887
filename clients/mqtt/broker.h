/*
 * The broker, as the rest of the bridge sees it. Retained messages are sent again after each
 * reconnection, and an event is sent at once or never.
 */
#pragma once

#include "mqtt/config.h"

typedef struct Broker Broker;

Broker *broker_new(const MqttConfig *config);
void broker_free(Broker *broker);

/*
 * Sets a topic's retained message, and "" removes it. NULL leaves the broker with what it has.
 * A retained message of this node that was never set here is left over, and is removed.
 */
void broker_retain(Broker *broker, const char *topic, const char *payload);

void broker_send_event(Broker *broker, const char *topic, const char *payload);
