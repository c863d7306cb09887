/* Which profile is a device's. */
#pragma once

#include "daemon/registry/ports.h"
#include "daemon/state/profile.h"

/* Where a device is now. */
typedef struct {
    const char *device;   /* As it was named */
    const char *node;     /* With links followed */
    const RfidPort *port; /* NULL where udev does not list it */
    guint station;
} RfidPlace;

/* The path with links followed, or NULL where nothing is there. */
char *rfid_device_node(const char *device);

/* From now on, the profiles of adapters that share a serial number go by their USB path. */
void rfid_identity_note_twins(GPtrArray *profiles, RfidPorts *ports);
/* NULL where there is none. */
RfidProfile *rfid_identity_find(GPtrArray *profiles, const RfidPlace *place);
/* Makes one where there is none, and notes where a USB reader is now. */
RfidProfile *rfid_identity_obtain(GPtrArray *profiles, const RfidPlace *place);
