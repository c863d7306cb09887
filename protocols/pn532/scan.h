/* The PN532's scan: following the tag in the field, and finding out which chip a Type 2 tag has. */
#pragma once

#include "protocols/pn532/field.h"

/* The driver's instance. */
typedef struct {
    Pn532Field field;
    gboolean is_logged_in;

    /* scan.c */
    RfidTag followed; /* The last tag seen, until it has been missed a few times */
    guint misses;
    guint probe;
} Pn532;

/* Serves RFID_REQUEST_SCAN, on a link that is ready. */
void pn532_scan(Pn532 *self);
