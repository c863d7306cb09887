/* Which record is a device's. */
#pragma once

#include "daemon/record.h"
#include "daemon/registry/ports.h"

/* Where a device is now. */
typedef struct {
    const char *device;   /* As it was named */
    const char *node;     /* With links followed */
    const RfidPort *port; /* NULL where udev does not list it */
    guint station;
} RfidPlace;

/* The path with links followed, or NULL where nothing is there. */
char *rfid_device_node(const char *device);

/* From now on, the records of adapters that share a serial number go by their USB path. */
void rfid_identity_note_twins(GPtrArray *records, RfidPorts *ports);
/* NULL where there is none. */
RfidRecord *rfid_identity_find(GPtrArray *records, const RfidPlace *place);
/* Makes one where there is none, and notes where a USB reader is now. */
RfidRecord *rfid_identity_obtain(GPtrArray *records, const RfidPlace *place);
