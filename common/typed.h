/* Hex and numbers as people type them. Errors are RFID_ERROR_INVALID_ARGS. */
#pragma once

#include <glib.h>

/* The text without the white space around it, the kinds that come with pasting included. */
char *rfid_typed_trim(const char *text);

/*
 * Bytes in either case, in groups of whole bytes that are set apart by spaces, colons, dashes or
 * commas, each with or without 0x. The error never repeats the text, which may be a password.
 */
GByteArray *rfid_typed_hex(const char *text, GError **error);

/* A number from min to max, decimal or with 0x. The error calls it `what`. */
gboolean rfid_typed_number(const char *text, const char *what, guint min, guint max, guint *number,
                           GError **error);

/* Whether they are equal, apart from one letter that is wrong, missing or added, or two swapped. */
gboolean rfid_typed_is_near(const char *typed, const char *word);
