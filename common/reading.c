/* The way back from a number in a known notation to a tag's ID. */
#include "common/reading.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "common/hex.h"

#include <string.h>

#define ZK_DIGITS 20
#define LOW_HALF 100000 /* the second number of a pair has five digits */
#define ANIMAL_PART G_GUINT64_CONSTANT(1000000000000) /* an animal's number has twelve digits */
#define MAX_COUNTRY 1023

/* Writes the `size` bytes that the notation holds. */
typedef gboolean (*Parse)(const RfidNumberText *number, guint8 *bytes, guint size);

static gboolean put(guint64 value, guint8 *bytes, guint size)
{
    for (guint i = size; i-- > 0; value >>= 8)
        bytes[i] = value & 0xFF;
    return value == 0;
}

static gboolean get_decimal(const RfidNumberText *number, guint64 *value)
{
    return number->shape == RFID_SHAPE_DIGITS && rfid_number_text_value(number, G_MAXUINT64, value);
}

static gboolean parse_decimal(const RfidNumberText *number, guint8 *bytes, guint size)
{
    guint64 value = 0;

    return get_decimal(number, &value) && put(value, bytes, size);
}

static gboolean parse_little_endian(const RfidNumberText *number, guint8 *bytes, guint size)
{
    guint8 big[RFID_FAMILY_MAX_ID_SIZE] = {0};
    gboolean fits = parse_decimal(number, big, size);

    for (guint i = 0; i < size; i++)
        bytes[i] = big[size - 1 - i];
    return fits;
}

/* Two numbers, of which the second is the last two bytes. The mark between them may be lost. */
static gboolean parse_pair(const RfidNumberText *number, guint8 *bytes, guint size)
{
    guint64 high = 0;
    guint64 low = 0;

    if (number->shape == RFID_SHAPE_PAIR) {
        high = g_ascii_strtoull(number->text, NULL, 10);
        low = g_ascii_strtoull(number->digits + number->lead, NULL, 10);
    } else if (get_decimal(number, &high)) {
        low = high % LOW_HALF;
        high /= LOW_HALF;
    } else {
        return FALSE;
    }
    return put(high, bytes, size - 2) && put(low, bytes + size - 2, 2);
}

static gboolean parse_animal(const RfidNumberText *number, guint8 *bytes, guint size)
{
    guint64 value = 0;

    return get_decimal(number, &value) && value / ANIMAL_PART <= MAX_COUNTRY &&
           value % ANIMAL_PART >> RFID_ANIMAL_BITS == 0 &&
           put(value / ANIMAL_PART << RFID_ANIMAL_BITS | value % ANIMAL_PART, bytes, size);
}

static gboolean parse_zk(const RfidNumberText *number, guint8 *bytes, guint size)
{
    RfidNumberText padded = *number;
    guint64 value = 0;

    rfid_number_text_pad(&padded, ZK_DIGITS);
    if (number->shape != RFID_SHAPE_DIGITS || padded.length > ZK_DIGITS)
        return FALSE;
    for (const char *at = padded.digits; *at; at += 2) {
        guint nibble = (at[0] - '0') * 10 + (at[1] - '0');

        if (nibble > 0xF)
            return FALSE;
        value = value << 4 | nibble;
    }
    return put(value, bytes, size);
}

static gboolean parse_exact_hex(const RfidNumberText *number, guint8 *bytes, guint size)
{
    return (number->shape == RFID_SHAPE_HEX || number->shape == RFID_SHAPE_DIGITS) &&
           rfid_hex_parse(number->digits, bytes, size);
}

/* Hex, and then the mark for more bytes. */
static gboolean parse_start(const RfidNumberText *number, guint8 *bytes, guint size)
{
    const char *text = number->text + (number->has_prefix ? strlen("0x") : 0);

    return rfid_hex_decode(text, bytes, size) && g_str_equal(text + 2 * size, RFID_ID_GOES_ON);
}

/* As a program prints a number: with all leading zeros, or with none. */
static gboolean parse_short_hex(const RfidNumberText *number, guint8 *bytes, guint size)
{
    RfidNumberText padded = *number;

    if (*number->digits != '0')
        rfid_number_text_pad(&padded, 2 * size);
    return parse_exact_hex(&padded, bytes, size);
}

/* It may be padded with zeros, or lack its first zero. */
static gboolean parse_padded_hex(const RfidNumberText *number, guint8 *bytes, guint size)
{
    if (number->length <= 2 * size)
        return number->length >= 2 * size - 1 && parse_short_hex(number, bytes, size);

    guint padding = number->length - 2 * size;

    return (number->shape == RFID_SHAPE_HEX || number->shape == RFID_SHAPE_DIGITS) &&
           strspn(number->digits, "0") >= padding &&
           rfid_hex_parse(number->digits + padding, bytes, size);
}

static gboolean parse_hex_and_xor(const RfidNumberText *number, guint8 *bytes, guint size)
{
    guint8 all[RFID_FAMILY_MAX_ID_SIZE + 1];
    guint8 xor = 0;

    if (number->length <= 2 * size || !parse_short_hex(number, all, size + 1))
        return FALSE;
    for (guint i = 0; i <= size; i++)
        xor ^= all[i];
    memcpy(bytes, all, size);
    return xor == 0;
}

typedef struct {
    const char *key;
    const RfidFamily *family;
    guint size; /* how many of the ID's last bytes it holds */
    gboolean is_mirrored;
    Parse parse;
    const char *explanation;
} Notation;

#define EM4100 &rfid_family_em4100
#define WHOLE "the whole ID"
#define UID "a 13.56 MHz card's whole UID"
#define FIRST_FOUR "the first four bytes of a UID"
#define MIRRORED "the whole ID with its bits mirrored"

/* A key has a row for each family that it is used for, and the first row that fits is taken. */
static const Notation notations[] = {
    {RFID_NOTATION_HEX, &rfid_family_mcrf200, 16, FALSE, parse_exact_hex, WHOLE},
    {RFID_NOTATION_HEX, &rfid_family_serial, 4, FALSE, parse_exact_hex, WHOLE},
    {RFID_NOTATION_HEX, EM4100, 5, FALSE, parse_padded_hex, WHOLE},
    {RFID_NOTATION_HEX, &rfid_family_uid7, 7, FALSE, parse_exact_hex, WHOLE},
    {RFID_NOTATION_HEX, &rfid_family_uid10, 10, FALSE, parse_exact_hex, WHOLE},
    {"dez10", EM4100, 4, FALSE, parse_decimal, "the printed decimal number"},
    {"dez8", EM4100, 3, FALSE, parse_decimal, "the printed eight-digit number"},
    {"wiegand26", EM4100, 3, FALSE, parse_pair, "facility code and number"},
    {"dez5.5", EM4100, 4, FALSE, parse_pair, "two halves in decimal"},
    {"ik2", EM4100, 5, FALSE, parse_decimal, "the whole ID in decimal"},
    {"unique", EM4100, 5, TRUE, parse_exact_hex, MIRRORED},
    {"ik3", EM4100, 5, TRUE, parse_decimal, MIRRORED},
    {"zk", EM4100, 5, TRUE, parse_zk, MIRRORED},
    {"hex-xor", EM4100, 5, FALSE, parse_hex_and_xor, "the whole ID and its XOR byte"},
    {"hex32", EM4100, 4, FALSE, parse_short_hex, "the last four bytes in hex"},
    {"hex24", EM4100, 3, FALSE, parse_short_hex, "the last three bytes in hex"},
    {"iso11784", &rfid_family_fdx_b, 6, FALSE, parse_animal, "an animal tag's number"},
    {"fdx-b", &rfid_family_fdx_b, 6, FALSE, parse_exact_hex, "an animal tag's ID"},
    {"id32", &rfid_family_any4, 4, FALSE, parse_exact_hex, "a whole ID of four bytes"},
    {"uid", &rfid_family_uid4, 4, FALSE, parse_exact_hex, UID},
    {"uid", &rfid_family_uid7, 7, FALSE, parse_exact_hex, UID},
    {"uid", &rfid_family_uid10, 10, FALSE, parse_exact_hex, UID},
    {"uid32-be", &rfid_family_first4, 4, FALSE, parse_decimal, FIRST_FOUR " in decimal"},
    {"uid32-le", &rfid_family_first4, 4, FALSE, parse_little_endian,
     FIRST_FOUR ", reversed, in decimal"},
    {"uid56-be", &rfid_family_uid7, 7, FALSE, parse_decimal, "a 7-byte UID in decimal"},
    {"uid56-le", &rfid_family_uid7, 7, FALSE, parse_little_endian,
     "a 7-byte UID, reversed, in decimal"},
    {"uid-start", &rfid_family_first4, 4, FALSE, parse_start, FIRST_FOUR},
};

#define END (notations + G_N_ELEMENTS(notations))

static const Notation *find_notation(const char *key)
{
    for (const Notation *each = notations; each < END; each++)
        if (g_str_equal(each->key, key))
            return each;
    return NULL;
}

const char *rfid_notation_at(guint index)
{
    for (const Notation *each = notations; each < END; each++)
        if ((each == notations || !g_str_equal(each[-1].key, each->key)) && index-- == 0)
            return each->key;
    return NULL;
}

gboolean rfid_notation_check(const char *key, GError **error)
{
    if (find_notation(key))
        return TRUE;

    g_autoptr(GString) keys = g_string_new(NULL);

    for (guint i = 0; rfid_notation_at(i); i++)
        g_string_append_printf(keys, "%s%s", i ? ", " : "", rfid_notation_at(i));
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a notation; choose from %s",
                     rfid_excerpt(key).text, keys->str);
}

const char *rfid_notation_explain(const char *key)
{
    return find_notation(key)->explanation;
}

gboolean rfid_reading_init(RfidReading *reading, const RfidNumberText *number, const char *notation)
{
    for (const Notation *each = find_notation(notation);
         each && each < END && g_str_equal(each->key, notation); each++) {
        guint8 *bytes = reading->id + each->family->id_size - each->size;

        *reading = (RfidReading){each->key, each->family, .known = each->size};
        if (!each->parse(number, bytes, each->size))
            continue;
        for (guint i = 0; each->is_mirrored && i < each->size; i++)
            bytes[i] = rfid_mirror_byte(bytes[i]);
        return TRUE;
    }
    return FALSE;
}

RfidPartialId rfid_reading_id(const RfidReading *reading)
{
    static const char digits[] = "0123456789ABCDEF";
    RfidPartialId id = {""};

    for (guint i = 0; i < reading->family->id_size; i++) {
        id.text[2 * i] = digits[reading->id[i] >> 4];
        id.text[2 * i + 1] = digits[reading->id[i] & 0xF];
    }
    memset(id.text, '?', 2 * (reading->family->id_size - reading->known));
    if (reading->family == &rfid_family_first4)
        g_strlcat(id.text, RFID_ID_GOES_ON, sizeof id.text);
    return id;
}

char *rfid_reading_format(const RfidReading *reading, const char *key)
{
    const Notation *notation = find_notation(key);
    RfidPartialId id = rfid_reading_id(reading);

    if (reading->known < reading->family->id_size && (!notation || notation->size > reading->known))
        return NULL;
    if (!g_str_equal(key, RFID_NOTATION_HEX))
        id.text[2 * reading->family->id_size] = '\0';
    return rfid_id_format(g_strdelimit(id.text, "?", '0'), key);
}

gboolean rfid_reading_matches(const RfidReading *reading, const char *id)
{
    RfidPartialId own = rfid_reading_id(reading);
    gsize skipped = strspn(own.text, "?");

    if (reading->family == &rfid_family_first4)
        return strncmp(id, own.text, 2 * reading->family->id_size) == 0;
    return strlen(id) == strlen(own.text) && g_str_equal(id + skipped, own.text + skipped);
}
