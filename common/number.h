/* Which readings a tag's number has if nobody names its notation, and which is the default. */
#pragma once

#include "common/reading.h"

#define RFID_MAX_READINGS 8

typedef struct {
    RfidNumberText number;
    RfidReading each[RFID_MAX_READINGS];
    guint count;
    gboolean has_default; /* which is then the first */
} RfidReadings;

/*
 * Finds every reading of the text, and fails if there is none. With a notation there is only that
 * reading, except that naming "hex" is the same as writing 0x.
 */
gboolean rfid_number_parse(const char *text, const char *notation, RfidReadings *readings,
                           GError **error);

/* The same for a text that has been examined. */
gboolean rfid_number_read(const RfidNumberText *number, const char *notation,
                          RfidReadings *readings, GError **error);

/* Quicker, for long lists: only the default reading. FALSE if there is none. */
gboolean rfid_number_read_default(const RfidNumberText *number, RfidReading *reading);

/* Fails, and lists the readings, if none of them is the default. */
gboolean rfid_readings_check_default(const RfidReadings *readings, GError **error);
