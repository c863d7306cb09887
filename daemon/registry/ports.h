/* The serial ports that udev knows, kept up to date. Nothing here opens one. */
#pragma once

#include <glib.h>

/* Its strings are valid UTF-8, or NULL where udev does not say. */
typedef struct {
    char *syspath;
    char *device;
    gboolean is_usb;
    char *vendor_id, *product_id, *vendor, *product, *serial, *interface, *kernel_driver;
    char *usb_path;
    char *model; /* What stays the same wherever it is plugged in, but for the serial number */
    char *marked_driver, *marked_name, *marked_baud; /* RFIDD_DRIVER, RFIDD_NAME and RFIDD_BAUD */

    /* As of the last rfid_ports_look(). */
    char *node;        /* With links followed; NULL where it has gone */
    gboolean has_twin; /* Another adapter that is plugged in has the same serial number */
} RfidPort;

typedef struct RfidPorts RfidPorts;

RfidPorts *rfid_ports_new(void (*changed)(gpointer data), gpointer data);
void rfid_ports_free(RfidPorts *ports);

/* The RfidPorts: USB serial ports, and any other that is marked. Valid until the next change. */
GPtrArray *rfid_ports_list(RfidPorts *ports);
/* NULL where there is none. */
const RfidPort *rfid_ports_find(RfidPorts *ports, const char *node);
/* Checks which nodes are still there, as udev's events come a moment late. */
void rfid_ports_look(RfidPorts *ports);
/* Makes the list anew. */
void rfid_ports_enumerate(RfidPorts *ports);
/* Whether this is the node of a port that udev is sure to list before long. */
gboolean rfid_ports_will_describe(const char *node);
