/* What a badge is known by: a tag's whole ID, or the part that a printed or typed number holds. */
#pragma once

#include "common/reading.h"

#define KEY_MAX_DIGITS (2 * RFID_FAMILY_MAX_ID_SIZE)
#define KEY_TAIL_DIGITS 6
/* How the place of a Hitag's or EM4x50's key ends. */
#define KEY_SERIAL_MARK "41"

typedef struct {
    /* Upper-case hex, with "??" for each first byte that is left out, or "..." for the last ones.
     */
    char text[KEY_MAX_DIGITS + 1];
    const RfidFamily *family;
} Key;

/* FALSE unless the text is a key, of a length that some tag's ID has. */
gboolean key_set(Key *key, const char *text);

/* The same for a stored badge, whose place tells which tags with a 4-byte ID it is for. */
gboolean key_set_stored(Key *key, const char *text, const char *place);

/* Whether it is a UID that a phone has made up. Such a key is never a badge's, and matches none. */
gboolean key_is_random(const Key *key);
gboolean key_check_not_random(const Key *key, GError **error);

/* The key of a tag that a reader saw; FALSE where the ID does not fit the type. */
gboolean key_of_tag(Key *key, const char *type, const char *id);

void key_of_reading(Key *key, const RfidReading *reading);
RfidReading key_reading(const Key *key);

/* A pattern for SQLite's GLOB that the text of every key of the same tag matches. */
typedef struct {
    char text[16];
} KeyPattern;

KeyPattern key_pattern(const Key *key);

/*
 * The key's length and its known digits, in an order that puts those that all keys of one tag share
 * first. Two keys overlap where one's place starts with the other's, so in this order they lie side
 * by side.
 */
typedef struct {
    char text[KEY_MAX_DIGITS + 2];
} KeyPlace;

KeyPlace key_place(const Key *key);

/* The first eight characters as a number that sorts as they do, for quick comparisons. */
guint64 key_place_start(const KeyPlace *place);

/* How many digits are left out. */
guint key_unknown(const Key *key);

/* Whether one tag could answer to both. */
gboolean key_overlaps(const Key *one, const Key *other);

/* The notation that holds the key exactly. */
const char *key_notation(const Key *key);

/* For a key whose notation is hex: the one that also says which tags it is for. */
const char *key_hex_notation(const Key *key);

/* The key in a notation, or NULL if it has no such number. */
char *key_number(const Key *key, const char *notation);

/* The key as it is shown, and may be typed back. */
char *key_show(const Key *key);

/* The tags that it stands for, in words. */
typedef struct {
    char text[64];
} KeyScope;

KeyScope key_scope(const Key *key);
