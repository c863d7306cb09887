/* Everything that the daemon shows and answers on the bus. */
#pragma once

#include "daemon/bus/polkit.h"
#include "daemon/bus/waits.h"
#include "daemon/registry/registry.h"

#define RFID_BUS_NAME "org.rfidd"

typedef struct {
    /* For the owner to set. */
    GDBusConnection *connection;
    gboolean asks_polkit;
    RfidRegistry *registry;
    void (*changed)(gpointer data); /* A reader's state may have */
    gpointer data;

    RfidObjects *objects;
    RfidWaits waits;
    RfidPolkit polkit;
    guint subscription;
    gboolean is_stopping;
} RfidBus;

/* Exports the manager. Calls are taken once the main loop runs. */
void rfid_bus_open(RfidBus *bus);
/* The name is ours until the connection closes. */
gboolean rfid_bus_take_name(RfidBus *bus, GError **error);
/* Answers the calls that no reader has, and refuses new ones. */
void rfid_bus_stop(RfidBus *bus);
void rfid_bus_close(RfidBus *bus);

/* For the methods. Ends the client's waits, and its operations that have not begun. */
void rfid_bus_cancel(RfidBus *bus, const char *client);
