/* The names of the topics. */
#pragma once

#include "mqtt/config.h"

#define ONLINE "online"
#define OFFLINE "offline"

/* A reader or a door that the configuration lists. */
typedef struct {
    const MqttConfig *config;
    const char *kind; /* "reader" or "door" */
    const char *name;
} Source;

/* rfidd/NODE/LEAF */
char *topic_of_node(const MqttConfig *config, const char *leaf);

/* rfidd/NODE/KIND/NAME/LEAF */
char *topic_of_source(const Source *source, const char *leaf);

/* A name for the source, or for one part of it, that no other machine's has. `part` may be NULL. */
char *source_identifier(const Source *source, const char *part);

/* Where a part of the source is announced to Home Assistant. Discovery must be on. */
char *topic_of_discovery(const Source *source, const char *component, const char *part);

/* The pattern that matches this node's announcements, and no others. */
char *topic_pattern_of_discovery(const MqttConfig *config);
