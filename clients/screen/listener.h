/* Accepts connections on 127.0.0.1, and limits their number and the time for a request. */
#pragma once

#include <libsoup/soup.h>

typedef struct Listener Listener;

/* Gives each connection to the server. Port 0 takes any free port. */
Listener *listener_new(SoupServer *server, guint port, GError **error);
void listener_free(Listener *listener);

guint listener_port(const Listener *listener);

/* Takes the request's connection away from the server, and lifts its time limit. */
GIOStream *listener_take_connection(Listener *listener, SoupServerMessage *message);
