/* The families of tags whose IDs have the same size and are written in the same ways. */
#pragma once

#include <glib.h>

#define RFID_FAMILY_MAX_ID_SIZE 16
/* What follows the first bytes of an ID that may have more. */
#define RFID_ID_GOES_ON "..."

typedef struct {
    guint id_size;
    const char *title;
    const char *const *types; /* as the bus names them; ends with NULL */
} RfidFamily;

extern const RfidFamily rfid_family_em4100, rfid_family_serial, rfid_family_mcrf200,
    rfid_family_fdx_b, rfid_family_uid4, rfid_family_uid7, rfid_family_uid10;
/* These two have no types of their own. They stand for tags of several of the families above. */
extern const RfidFamily rfid_family_any4, rfid_family_first4;

/* These return NULL if there is no such family. */
const RfidFamily *rfid_family_of_tag(const char *type, gsize id_size);
/* Four bytes alone do not say which kind of tag they are from, and give rfid_family_any4. */
const RfidFamily *rfid_family_of_size(gsize id_size);

/* Whether a 13.56 MHz tag with this UID makes up a new one for each presentation, as phones do. */
gboolean rfid_uid_is_random(const guint8 *uid, gsize size);
