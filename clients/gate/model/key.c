/* What a badge is known by: a tag's whole ID, or the part that a printed or typed number holds. */
#include "model/key.h"

#include "common/error.h"
#include "common/hex.h"

#include <string.h>

#define HEX_DIGITS "0123456789ABCDEF"
#define FIRST_DIGITS 8 /* those of the first four bytes */

/*
 * The places of these families begin alike, with the first four bytes. The mark that follows makes
 * each family's place begin with that of the family that covers it.
 */
static const struct {
    const RfidFamily *family;
    const char *mark;
} marks[] = {
    {&rfid_family_first4, ""}, {&rfid_family_any4, "4"}, {&rfid_family_serial, KEY_SERIAL_MARK},
    {&rfid_family_uid4, "42"}, {&rfid_family_uid7, "7"}, {&rfid_family_uid10, "A"},
};

static const char *mark_of(const RfidFamily *family)
{
    for (guint i = 0; i < G_N_ELEMENTS(marks); i++)
        if (marks[i].family == family)
            return marks[i].mark;
    return NULL;
}

gboolean key_set(Key *key, const char *text)
{
    gsize unknown = strspn(text, "?");
    gsize length = unknown + strspn(text + unknown, HEX_DIGITS);
    const RfidFamily *family = length % 2 ? NULL : rfid_family_of_size(length / 2);

    if (length == FIRST_DIGITS && g_str_equal(text + length, RFID_ID_GOES_ON))
        family = &rfid_family_first4;
    else if (!family || text[length])
        return FALSE;
    if (unknown &&
        (family != &rfid_family_em4100 || unknown % 2 || length - unknown < KEY_TAIL_DIGITS))
        return FALSE;
    g_strlcpy(key->text, text, sizeof key->text);
    key->family = family;
    return TRUE;
}

gboolean key_set_stored(Key *key, const char *text, const char *place)
{
    if (!key_set(key, text))
        return FALSE;
    if (key->family != &rfid_family_any4)
        return TRUE;
    for (guint i = 0; i < G_N_ELEMENTS(marks); i++) {
        key->family = marks[i].family;
        if (key->family->id_size == rfid_family_any4.id_size &&
            g_str_equal(key_place(key).text, place))
            return TRUE;
    }
    return FALSE;
}

static gboolean starts_like_random_id(const Key *key)
{
    RfidReading reading = key_reading(key);

    return rfid_uid_is_random(reading.id, key->family->id_size);
}

gboolean key_is_random(const Key *key)
{
    return (key->family == &rfid_family_uid4 || key->family == &rfid_family_first4) &&
           starts_like_random_id(key);
}

gboolean key_check_not_random(const Key *key, GError **error)
{
    return !key_is_random(key) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "%.8s is a random ID, like those that a phone makes for each tap, so it "
                     "cannot be a badge; use a card or a sticker",
                     key->text);
}

gboolean key_of_tag(Key *key, const char *type, const char *id)
{
    if (strspn(id, HEX_DIGITS) != strlen(id) || !key_set(key, id))
        return FALSE;
    key->family = rfid_family_of_tag(type, strlen(id) / 2);
    return key->family != NULL;
}

/* Eight hex digits may be a Hitag's ID or a card's UID. Those of a random UID are a Hitag's. */
void key_of_reading(Key *key, const RfidReading *reading)
{
    g_strlcpy(key->text, rfid_reading_id(reading).text, sizeof key->text);
    key->family = reading->family;
    if (key->family == &rfid_family_serial || key->family == &rfid_family_any4)
        key->family = starts_like_random_id(key) ? &rfid_family_serial : &rfid_family_any4;
}

RfidReading key_reading(const Key *key)
{
    guint missing = key_unknown(key) / 2;
    RfidReading reading = {RFID_NOTATION_HEX, key->family, .known = key->family->id_size - missing};

    rfid_hex_decode(key->text + 2 * missing, reading.id + missing, reading.known);
    return reading;
}

KeyPattern key_pattern(const Key *key)
{
    KeyPattern pattern;

    if (mark_of(key->family))
        g_snprintf(pattern.text, sizeof pattern.text, "%.*s*", FIRST_DIGITS, key->text);
    else
        g_snprintf(pattern.text, sizeof pattern.text, "*%s",
                   key->text + strlen(key->text) - KEY_TAIL_DIGITS);
    return pattern;
}

KeyPlace key_place(const Key *key)
{
    const char *mark = mark_of(key->family);
    gsize length = mark ? FIRST_DIGITS : strlen(key->text);
    KeyPlace place = {{(char)('0' + length)}};

    for (gsize i = 1; i <= length - key_unknown(key); i++)
        place.text[i] = key->text[length - i];
    if (mark && *mark) {
        g_strlcat(place.text, mark, sizeof place.text);
        g_strlcat(place.text, key->text + length, sizeof place.text);
    }
    return place;
}

guint64 key_place_start(const KeyPlace *place)
{
    guint64 start = 0;

    memcpy(&start, place->text, sizeof start);
    return GUINT64_FROM_BE(start);
}

guint key_unknown(const Key *key)
{
    return strspn(key->text, "?");
}

gboolean key_overlaps(const Key *one, const Key *other)
{
    KeyPlace first = key_place(one);
    KeyPlace second = key_place(other);

    return g_str_has_prefix(first.text, second.text) || g_str_has_prefix(second.text, first.text);
}

const char *key_notation(const Key *key)
{
    static const char *const by_missing_bytes[] = {RFID_NOTATION_HEX, "dez10", "wiegand26"};

    /* In hex, an animal tag's ID could be taken for an EM4100's ID and XOR byte. */
    if (key->family == &rfid_family_fdx_b)
        return "iso11784";
    return by_missing_bytes[key_unknown(key) / 2];
}

const char *key_hex_notation(const Key *key)
{
    if (key->family == &rfid_family_any4)
        return "id32";
    if (key->family == &rfid_family_first4)
        return "uid-start";
    return key->family == &rfid_family_serial || !mark_of(key->family) ? RFID_NOTATION_HEX : "uid";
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
    return g_strconcat(strpbrk(key->text, "ABCDEF.") ? "" : "0x", key->text, NULL);
}

KeyScope key_scope(const Key *key)
{
    const char *title = key->family->title;
    guint known_bits = 4 * (strlen(key->text) - key_unknown(key));
    KeyScope scope;

    if (key_unknown(key))
        g_snprintf(scope.text, sizeof scope.text, "%s only, last %u bits", title, known_bits);
    else
        g_snprintf(scope.text, sizeof scope.text, "%s, %s", title,
                   key->family == &rfid_family_first4 ? "first 32 bits" : "whole ID");
    return scope;
}
