/* Takes a call through its checks to the code that serves it. */
#pragma once

#include "daemon/bus/bus.h"

/* Takes the call. */
void rfid_methods_dispatch(RfidBus *bus, RfidCall *call);
