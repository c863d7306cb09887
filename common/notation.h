/* The numbers that a tag is known by, beside its ID in hex. */
#pragma once

#include <glib.h>

#define RFID_EM4100_ID_SIZE 5
#define RFID_ANIMAL_BITS 38 /* the last of an FDX-B ID; the 10 before them are the country */

/* The notation of the ID itself, which is accepted wherever another notation's key is. */
#define RFID_NOTATION_HEX "hex"

/* The keys of an EM4100's notations, the usual printed number first; ends with NULL. */
extern const char *const rfid_notation_keys[];

/* An EM4100's ID in one notation, or NULL for an unknown key. */
char *rfid_notation_format(const char *key, const guint8 id[RFID_EM4100_ID_SIZE]);

/*
 * The functions below take any tag's ID as the bus gives it, in hex. The ID's size decides which
 * notations it has.
 */

/* The ID in one notation, "hex" included, or NULL if an ID of this size has no such number. */
char *rfid_id_format(const char *id, const char *key);

/* All of the ID's notations except "hex", as a floating a{ss}. */
GVariant *rfid_id_notations(const char *id);

/* Every key that rfid_id_format() knows for some ID, "hex" first. */
GStrv rfid_id_notation_keys(void);

/* Fails, and lists the notations, unless the key is one of those. */
gboolean rfid_id_check_notation(const char *key, GError **error);
