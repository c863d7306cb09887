/* What a badge is known by: a tag's whole ID, or the part that is printed on an EM4100. */
#pragma once

#include "common/reading.h"

#define KEY_MAX_DIGITS (2 * RFID_FAMILY_MAX_ID_SIZE)
#define KEY_TAIL_DIGITS 6

/* Upper-case hex, with "??" for each byte that a printed number leaves out. */
typedef struct {
    char text[KEY_MAX_DIGITS + 1];
} Key;

/* FALSE unless the text is a key, of a length that some tag's ID has. */
gboolean key_set(Key *key, const char *text);

/* The key of a tag that a reader saw; FALSE where the ID does not fit the type. */
gboolean key_of_tag(Key *key, const char *type, const char *id);

void key_of_reading(Key *key, const RfidReading *reading);
RfidReading key_reading(const Key *key);

/* The last digits, which all keys of one tag share. */
const char *key_tail(const Key *key);

/*
 * The key's length and its known digits, backwards. Two keys overlap where one's place starts with
 * the other's, so in this order they lie side by side.
 */
typedef struct {
    char text[KEY_MAX_DIGITS + 2];
} KeyPlace;

KeyPlace key_place(const Key *key);

/* How many digits are left out. */
guint key_unknown(const Key *key);

/* Whether one tag could answer to both. */
gboolean key_overlaps(const Key *one, const Key *other);

/* The notation that holds the key exactly. */
const char *key_notation(const Key *key);

/* The key in a notation, or NULL if it has no such number. */
char *key_number(const Key *key, const char *notation);

/* The key as it is shown, and may be typed back. */
char *key_show(const Key *key);

/* The tags that it stands for, in words. */
typedef struct {
    char text[64];
} KeyScope;

KeyScope key_scope(const Key *key);
