/* Bytes to and from hex text. */
#pragma once

#include <glib.h>

/* Upper case, with no separators. */
char *rfid_hex_format(const guint8 *bytes, gsize len);

/* Decodes the first 2 * len characters of text; FALSE unless all are hex digits. */
gboolean rfid_hex_decode(const char *text, guint8 *bytes, gsize len);

/* As rfid_hex_decode(), where the text must also end there. */
gboolean rfid_hex_parse(const char *text, guint8 *bytes, gsize len);

/* The byte with its bits in the opposite order. */
guint8 rfid_mirror_byte(guint8 byte);
