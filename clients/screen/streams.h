/* The open connections to /events, which get server-sent events. */
#pragma once

#include <json-glib/json-glib.h>

typedef struct Streams Streams;

Streams *streams_new(void);
void streams_free(Streams *streams);

guint streams_count(const Streams *streams);

/* The connection's response headers have been sent. */
void streams_add(Streams *streams, GIOStream *connection, JsonObject *first_event);

/* An event's member "event" is its type in the stream. */
void streams_send(Streams *streams, JsonObject *event);
