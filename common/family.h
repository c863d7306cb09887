/* The families of tags whose IDs have the same size and are written in the same ways. */
#pragma once

#include <glib.h>

#define RFID_FAMILY_MAX_ID_SIZE 16

typedef struct {
    guint id_size;
    const char *title;
    const char *const *types; /* as the bus names them; ends with NULL */
} RfidFamily;

extern const RfidFamily rfid_family_em4100, rfid_family_serial, rfid_family_mcrf200,
    rfid_family_fdx_b;

/* These return NULL if there is no such family. */
const RfidFamily *rfid_family_of_type(const char *type);
const RfidFamily *rfid_family_of_size(gsize id_size);
