/* The way back from a typed or printed number to an EM4100's ID. */
#pragma once

#include "common/notation.h"

/* The notation of the ID itself, which is taken wherever a key of rfid_notation_keys is. */
#define RFID_NOTATION_HEX "hex"

/* One way to understand a number. Most notations leave out the ID's first bytes. */
typedef struct {
    const char *notation;
    guint8 id[RFID_EM4100_ID_SIZE]; /* bytes left out are 0 */
    guint known;                    /* how many bytes the number tells, counted from the end */
} RfidReading;

/* Fails, and lists the notations, unless the key names one. */
gboolean rfid_notation_check(const char *key, GError **error);

/*
 * Every reading of the text, as an array of RfidReading that is never empty. The first follows the
 * rule for badges: digits alone are the printed decimal number, and a letter or 0x means hex.
 * With a notation there is only that reading. Leading zeros may be missing from decimal numbers.
 */
GArray *rfid_readings_parse(const char *text, const char *notation, GError **error);

/* The reading in another notation, or NULL where that needs a byte that was left out. */
char *rfid_reading_format(const RfidReading *reading, const char *key);

gboolean rfid_reading_matches(const RfidReading *reading, const guint8 id[RFID_EM4100_ID_SIZE]);
