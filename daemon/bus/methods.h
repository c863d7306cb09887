/* Takes a call through its checks to the code that serves it, and holds the calls that wait. */
#pragma once

#include "daemon/bus/polkit.h"
#include "daemon/bus/waits.h"
#include "daemon/registry/registry.h"

#define RFID_BUS_NAME "org.rfidd"

typedef struct {
    /* For the owner to set. */
    gboolean asks_polkit;
    RfidRegistry *registry;
    RfidObjects *objects;

    RfidWaits waits;
    RfidPolkit polkit;
    gboolean is_stopping;
} RfidMethods;

/* Takes the call. */
void rfid_methods_dispatch(RfidMethods *self, RfidCall *call);
/* The client has left the bus. */
void rfid_methods_forget_client(RfidMethods *self, const char *client);
/* Answers the calls that no reader has, and refuses new ones. */
void rfid_methods_stop(RfidMethods *self);
