/* Refuses the calls of a client that sends them faster than the main loop takes them. */
#pragma once

#include <gio/gio.h>

/* For as long as the connection lives. */
void rfid_throttle_install(GDBusConnection *connection);
