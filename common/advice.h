/* Tells the user how to change a reader's driver, which depends on how its port was named. */
#pragma once

#include <glib.h>

typedef struct {
    const char *source; /* As in ListPorts: config, udev, adopted or auto-probe */
    const char *file;   /* For config: the file, or NULL for rfidd's command line */
    const char *name;
    const char *device;
    gboolean session; /* rfidd runs on the session bus */
} RfidNaming;

/* "rfidctl", with --session if that is needed. */
const char *rfid_advice_rfidctl(gboolean session);
/* The word as it must be typed in a shell. */
char *rfid_advice_quote(const char *word);

/* What to do, without a capital or a full stop. baud is 0 for the driver's own rate. */
char *rfid_advice_set_driver(const RfidNaming *naming, const char *driver, guint baud);
