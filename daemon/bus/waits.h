/* The calls of WaitForTag that have no tag yet. */
#pragma once

#include "daemon/bus/objects.h"

typedef struct {
    GQueue waiting;
} RfidWaits;

/* Takes the call. */
void rfid_waits_add(RfidWaits *waits, RfidCall *call, const RfidObjects *objects);
void rfid_waits_offer(RfidWaits *waits, const RfidTarget *tag, gboolean initial);
/* Ends the client's waits; with NULL, everyone's. */
void rfid_waits_fail(RfidWaits *waits, const char *client, const GError *error);
