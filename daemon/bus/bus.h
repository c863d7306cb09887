/* The daemon's connection to the bus: its name, its objects and its clients. */
#pragma once

#include "daemon/bus/methods.h"

typedef struct {
    /* For the owner to set, as are the first two members of methods. */
    GDBusConnection *connection;
    void (*changed)(gpointer data); /* A reader's state may have changed */
    gpointer data;

    RfidMethods methods;
    guint subscription;
} RfidBus;

/* Exports the manager. Calls are taken once the main loop runs. */
void rfid_bus_open(RfidBus *bus);
/* The name is ours until the connection closes. */
gboolean rfid_bus_take_name(RfidBus *bus, GError **error);
void rfid_bus_close(RfidBus *bus);
