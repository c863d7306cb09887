/* What a badge is known by: a tag's whole ID, or the part that is printed on an EM4100. */
#include "model/key.h"

#include "common/hex.h"

#include <string.h>

static const RfidFamily *family_of(const char *text)
{
    gsize length = strlen(text);

    return length % 2 ? NULL : rfid_family_of_size(length / 2);
}

gboolean key_set(Key *key, const char *text)
{
    const RfidFamily *family = family_of(text);
    gsize length = strlen(text);
    gsize unknown = strspn(text, "?");

    if (!family || unknown + strspn(text + unknown, "0123456789ABCDEF") != length)
        return FALSE;
    if (unknown &&
        (family != &rfid_family_em4100 || unknown % 2 || length - unknown < KEY_TAIL_DIGITS))
        return FALSE;
    memcpy(key->text, text, length + 1);
    return TRUE;
}

gboolean key_of_tag(Key *key, const char *type, const char *id)
{
    return key_set(key, id) && !key_unknown(key) && rfid_family_of_type(type) == family_of(id);
}

void key_of_reading(Key *key, const RfidReading *reading)
{
    g_strlcpy(key->text, rfid_reading_id(reading).text, sizeof key->text);
}

RfidReading key_reading(const Key *key)
{
    const RfidFamily *family = family_of(key->text);
    guint missing = key_unknown(key) / 2;
    RfidReading reading = {RFID_NOTATION_HEX, family, .known = family->id_size - missing};

    rfid_hex_decode(key->text + 2 * missing, reading.id + missing, reading.known);
    return reading;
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

    /* In hex, an animal tag's ID could be taken for an EM4100's ID and XOR byte. */
    if (family_of(key->text) == &rfid_family_fdx_b)
        return "iso11784";
    return by_missing_bytes[key_unknown(key) / 2];
}

char *key_number(const Key *key, const char *notation)
{
    RfidReading reading = key_reading(key);

    return rfid_reading_format(&reading, notation);
}

char *key_show(const Key *key)
{
    const char *notation = key_notation(key);

    if (!g_str_equal(notation, RFID_NOTATION_HEX))
        return key_number(key, notation);
    /* Digits alone would be taken for a printed number. */
    return g_strconcat(strpbrk(key->text, "ABCDEF") ? "" : "0x", key->text, NULL);
}

KeyScope key_scope(const Key *key)
{
    const char *title = family_of(key->text)->title;
    guint known_bits = 4 * (strlen(key->text) - key_unknown(key));
    KeyScope scope;

    if (key_unknown(key))
        g_snprintf(scope.text, sizeof scope.text, "%s only, last %u bits", title, known_bits);
    else
        g_snprintf(scope.text, sizeof scope.text, "%s, whole ID", title);
    return scope;
}
