/* What a badge is known by: a tag's whole ID, or the part that is printed on an EM4100. */
#include "model/key.h"

#include "common/hex.h"

#include <string.h>

#define EM4100_DIGITS ((gsize)2 * RFID_EM4100_ID_SIZE)
#define SERIAL_DIGITS 8 /* Hitag and EM4x50 */

gboolean key_set(Key *key, const char *text)
{
    gsize length = strlen(text);
    gsize unknown = strspn(text, "?");

    if (unknown + strspn(text + unknown, "0123456789ABCDEF") != length)
        return FALSE;
    if (length == EM4100_DIGITS ? unknown % 2 || length - unknown < KEY_TAIL_DIGITS
                                : unknown || (length != SERIAL_DIGITS && length != KEY_MAX_DIGITS))
        return FALSE;
    memcpy(key->text, text, length + 1);
    return TRUE;
}

gboolean key_of_tag(Key *key, const char *type, const char *id)
{
    return key_set(key, id) && !key_unknown(key) &&
           g_str_equal(type, "em4100") == (strlen(id) == EM4100_DIGITS);
}

void key_of_reading(Key *key, const RfidReading *reading)
{
    const guint8 *id = reading->id;

    g_snprintf(key->text, sizeof key->text, "%02X%02X%02X%02X%02X", id[0], id[1], id[2], id[3],
               id[4]);
    memset(key->text, '?', EM4100_DIGITS - 2 * reading->known);
}

const char *key_tail(const Key *key)
{
    return key->text + strlen(key->text) - KEY_TAIL_DIGITS;
}

KeyPlace key_place(const Key *key)
{
    gsize length = strlen(key->text);
    KeyPlace place = {{(char)('0' + length)}};

    for (gsize i = 1; i <= length - key_unknown(key); i++)
        place.text[i] = key->text[length - i];
    return place;
}

guint key_unknown(const Key *key)
{
    return strspn(key->text, "?");
}

gboolean key_overlaps(const Key *one, const Key *other)
{
    guint skipped = MAX(key_unknown(one), key_unknown(other));

    return strlen(one->text) == strlen(other->text) &&
           g_str_equal(one->text + skipped, other->text + skipped);
}

const char *key_notation(const Key *key)
{
    static const char *const by_missing_bytes[] = {RFID_NOTATION_HEX, "dez10", "wiegand26"};

    return by_missing_bytes[key_unknown(key) / 2];
}

char *key_number(const Key *key, const char *notation)
{
    guint missing = key_unknown(key) / 2;
    RfidReading reading = {.known = RFID_EM4100_ID_SIZE - missing};

    if (strlen(key->text) != EM4100_DIGITS)
        return NULL;
    rfid_hex_decode(key->text + 2 * missing, reading.id + missing, reading.known);
    return rfid_reading_format(&reading, notation);
}

char *key_show(const Key *key)
{
    if (key_unknown(key))
        return key_number(key, key_notation(key));
    /* Digits alone would be taken for a printed number. */
    return g_strconcat(strpbrk(key->text, "ABCDEF") ? "" : "0x", key->text, NULL);
}

const char *key_scope(const Key *key)
{
    static const char *const by_missing_bytes[] = {"EM4100, whole ID", "EM4100 only, last 32 bits",
                                                   "EM4100 only, last 24 bits"};

    if (strlen(key->text) == EM4100_DIGITS)
        return by_missing_bytes[key_unknown(key) / 2];
    return strlen(key->text) == SERIAL_DIGITS ? "Hitag or EM4x50, whole ID" : "MCRF200, whole ID";
}
