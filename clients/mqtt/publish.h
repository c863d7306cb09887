/* Publishes for one reader or door: its states, its events, and its parts in Home Assistant. */
#pragma once

#include "bridge/follower.h"
#include "mqtt/broker.h"
#include "mqtt/topics.h"

#include <json-glib/json-glib.h>

/* A scanner or a sensor in Home Assistant. The last three may be NULL. */
typedef struct {
    const char *component;
    const char *part; /* what sets it apart from the source's other entities */
    const char *leaf; /* of the topic that it reads */
    const char *value_template;
    const char *title;
    const char *device_class;
} Entity;

typedef enum {
    ENTITY_EXISTS,
    ENTITY_IS_ABSENT,
    ENTITY_UNKNOWN, /* Home Assistant keeps what it was last told */
} Existence;

void publish_entity(Broker *broker, const Source *source, const Entity *entity,
                    Existence existence);

/* The payload is as for broker_retain(). */
void publish_state(Broker *broker, const Source *source, const char *leaf, const char *payload);

void publish_event(Broker *broker, const Source *source, const char *leaf, JsonObject *event);

/* Logs each listed name that the running service does not have. */
void note_missing_sources(const Follower *follower, const char *kind, char **listed);
