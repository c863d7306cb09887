/* The way back from a number in a known notation to a tag's ID. */
#pragma once

#include "common/family.h"
#include "common/notation.h"
#include "common/number-text.h"

/* One way to understand a number. Most notations leave out the ID's first bytes. */
typedef struct {
    const char *notation;
    const RfidFamily *family;
    guint8 id[RFID_FAMILY_MAX_ID_SIZE]; /* bytes left out are 0 */
    guint known;                        /* how many bytes the number tells, counted from the end */
} RfidReading;

/* The keys of the notations that can be read, in turn; NULL after the last. */
const char *rfid_notation_at(guint index);

/* Fails, and lists the notations, unless the key names one that can be read. */
gboolean rfid_notation_check(const char *key, GError **error);

/* What the notation holds, in words. */
const char *rfid_notation_explain(const char *key);

/* FALSE if the number is not one of that notation. Decimal numbers may lack leading zeros. */
gboolean rfid_reading_init(RfidReading *reading, const RfidNumberText *number,
                           const char *notation);

/* The ID in hex, with "??" for each byte that the number leaves out, or "..." after its start. */
typedef struct {
    char text[2 * RFID_FAMILY_MAX_ID_SIZE + 1];
} RfidPartialId;

RfidPartialId rfid_reading_id(const RfidReading *reading);

/* The reading in another notation, or NULL if that needs a byte that was left out. */
char *rfid_reading_format(const RfidReading *reading, const char *key);

/* `id` is a tag's whole ID in upper-case hex. */
gboolean rfid_reading_matches(const RfidReading *reading, const char *id);
