/* NDEF messages, between their bytes and the records (aa{sv}) that org.rfidd.Ndef1 describes. */
#pragma once

#include <glib.h>

/* No Type 2 tag that we can address holds more. */
#define RFID_NDEF_MAX_SIZE 1024

/* The first byte of a record. */
enum {
    RFID_NDEF_FIRST = 0x80,
    RFID_NDEF_LAST = 0x40,
    RFID_NDEF_CHUNKED = 0x20,
    RFID_NDEF_SHORT = 0x10,
    RFID_NDEF_HAS_ID = 0x08,
    RFID_NDEF_TNF = 0x07,
};

/* The type name format: how a record's type is to be read. */
enum {
    RFID_TNF_EMPTY,
    RFID_TNF_WELL_KNOWN,
    RFID_TNF_MEDIA,
    RFID_TNF_ABSOLUTE_URI,
    RFID_TNF_EXTERNAL,
    RFID_TNF_UNKNOWN,
    RFID_TNF_UNCHANGED, /* The later chunks of a record */
};

/* Returns a floating value. No bytes are no records. Chunks are joined into one record. */
GVariant *rfid_ndef_decode(const guint8 *bytes, gsize len, GError **error);
/* Fails with InvalidArgs. */
GByteArray *rfid_ndef_encode(GVariant *records, GError **error);
