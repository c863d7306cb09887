/*
 * One attempt to connect to the broker, and the connection that comes of it. It is never used for a
 * second attempt, so nothing that was unsent can reach the broker later.
 */
#pragma once

#include "mqtt/config.h"

typedef struct Connection Connection;

typedef struct {
    /* The host has not been reached for some seconds. The attempt goes on. */
    void (*stalled)(gpointer data);
    void (*accepted)(gpointer data);
    /* The broker has answered the oldest connection_probe() that was open. */
    void (*answered)(gpointer data);
    void (*message)(const char *topic, const char *payload, gboolean is_retained, gpointer data);
    /* The last call. The handler must close the connection. */
    void (*failed)(const char *explanation, gpointer data);
} ConnectionHandlers;

/* The last will is retained, and there is none if its topic is NULL. No handler is called at once.
 */
Connection *connection_open(const MqttConfig *config, const char *will_topic, const char *will,
                            const ConnectionHandlers *handlers, gpointer data);
void connection_close(Connection *connection);

/* These are for a connection that has been accepted. A failure shows later, through `failed`. */
void connection_publish(Connection *connection, const char *topic, const char *payload,
                        gboolean retain);
void connection_subscribe(Connection *connection, const char *pattern);

/* Asks the broker for an answer, with a request that changes nothing. */
void connection_probe(Connection *connection);
