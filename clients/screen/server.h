/* The web server: what each path gives or does. */
#pragma once

#include "screen/config.h"

typedef struct Server Server;

/* The configuration must outlast the server. */
Server *server_new(const ScreenConfig *config, GDBusConnection *bus, GError **error);
void server_free(Server *server);

guint server_port(const Server *server);
