/* The numbers that an EM4100 tag is known by. */
#pragma once

#include <glib.h>

#define RFID_EM4100_ID_SIZE 5

/* The keys of all notations, the usual printed number first; ends with NULL. */
extern const char *const rfid_notation_keys[];

/* The ID in one notation, or NULL for an unknown key. */
char *rfid_notation_format(const char *key, const guint8 id[RFID_EM4100_ID_SIZE]);
