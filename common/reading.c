/* The way back from a typed or printed number to an EM4100's ID. */
#include "common/reading.h"

#include "common/error.h"
#include "common/hex.h"
#include "common/typed.h"

#include <string.h>

#define ID_SIZE RFID_EM4100_ID_SIZE
#define ZK_DIGITS 20
#define LOW_HALF_DIGITS 5

typedef struct {
    const char *key;
    guint bytes;
    gboolean mirrored;
    /* Gives the value, and lowers *bytes where the text tells fewer. */
    gboolean (*parse)(const char *text, guint64 *value, guint *bytes);
    /* What the text looks like where nobody named the notation. */
    const char *shape;
} Notation;

static gboolean decimal(const char *text, guint bits, guint64 *value)
{
    return g_ascii_string_to_unsigned(text, 10, 0, (G_GUINT64_CONSTANT(1) << bits) - 1, value,
                                      NULL);
}

static gboolean parse_decimal(const char *text, guint64 *value, guint *bytes)
{
    return decimal(text, 8 * *bytes, value);
}

/* Two numbers, of which the second is the last two bytes. The mark between them may be lost. */
static gboolean parse_pair(const char *text, guint64 *value, guint *bytes)
{
    gsize len = strlen(text);
    gsize split = strspn(text, "0123456789");
    guint64 low = 0;

    if (split == len && len <= LOW_HALF_DIGITS)
        return FALSE;
    if (split == len)
        split -= LOW_HALF_DIGITS;

    g_autofree char *high = g_strndup(text, split);
    const char *rest = text + split + strspn(text + split, " ,.:/-");

    if (!decimal(high, 8 * *bytes - 16, value) || !decimal(rest, 16, &low))
        return FALSE;
    *value = *value << 16 | low;
    return TRUE;
}

static gboolean parse_whole_hex(const char *text, guint64 *value, guint *bytes)
{
    g_autoptr(GByteArray) id = rfid_typed_hex(text, NULL);

    if (!id || id->len != *bytes)
        return FALSE;
    for (guint i = 0; i < id->len; i++)
        *value = *value << 8 | id->data[i];
    return TRUE;
}

/* Many readers print only the last four bytes. */
static gboolean parse_hex(const char *text, guint64 *value, guint *bytes)
{
    if (parse_whole_hex(text, value, bytes))
        return TRUE;
    --*bytes;
    return parse_whole_hex(text, value, bytes);
}

static gboolean parse_zk(const char *text, guint64 *value, guint *bytes)
{
    gsize len = strlen(text);
    char padded[ZK_DIGITS + 1];

    if (len == 0 || len > ZK_DIGITS)
        return FALSE;
    memset(padded, '0', ZK_DIGITS);
    memcpy(padded + ZK_DIGITS - len, text, len + 1);
    for (guint i = 0; i < ZK_DIGITS; i += 2) {
        const char pair[] = {padded[i], padded[i + 1], '\0'};
        guint64 nibble = 0;

        if (!decimal(pair, 4, &nibble))
            return FALSE;
        *value = *value << 4 | nibble;
    }
    return TRUE;
}

#define HEX_SHAPE "^(\\d{10}|.*[a-fx].*|\\d\\d([ :-]\\d\\d){3,4})$"

/* In the order of likelihood. */
static const Notation notations[] = {
    {"dez10", 4, FALSE, parse_decimal, "^\\d{1,10}$"},
    {"dez8", 3, FALSE, parse_decimal, "^\\d{8}$"},
    {"wiegand26", 3, FALSE, parse_pair, "^(\\d{8}|\\d{1,3} ?[ ,:/-] ?\\d{1,5})$"},
    {"dez5.5", 4, FALSE, parse_pair, "^\\d{1,5}\\.\\d{1,5}$"},
    {"ik2", ID_SIZE, FALSE, parse_decimal, "^(\\d{11,14}|[4-9]\\d{9})$"},
    {RFID_NOTATION_HEX, ID_SIZE, FALSE, parse_hex, HEX_SHAPE},
    {"unique", ID_SIZE, TRUE, parse_whole_hex, HEX_SHAPE},
    {"ik3", ID_SIZE, TRUE, parse_decimal, "^(\\d{11,13}|\\d{15})$"},
    {"zk", ID_SIZE, TRUE, parse_zk, "^\\d{16,20}$"},
};

static const Notation *find_notation(const char *key)
{
    for (guint i = 0; i < G_N_ELEMENTS(notations); i++)
        if (g_str_equal(notations[i].key, key))
            return &notations[i];
    return NULL;
}

gboolean rfid_notation_check(const char *key, GError **error)
{
    g_autofree char *keys = g_strjoinv(", ", (char **)rfid_notation_keys);

    return find_notation(key) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a notation; there are %s, %s",
                     key, RFID_NOTATION_HEX, keys);
}

static gboolean read_as(const Notation *notation, const char *text, RfidReading *reading)
{
    guint64 value = 0;

    *reading = (RfidReading){.notation = notation->key, .known = notation->bytes};
    if (!notation->parse(text, &value, &reading->known))
        return FALSE;
    for (int i = ID_SIZE - 1; i >= 0; i--, value >>= 8)
        reading->id[i] = notation->mirrored ? rfid_mirror_byte(value & 0xFF) : value & 0xFF;
    return TRUE;
}

static gboolean has_shape(const char *shape, const char *text)
{
    return g_regex_match_simple(shape, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* A card shows two numbers side by side, and the second checks the first for typing mistakes. */
static gboolean read_whole_card(const char *text, RfidReading *reading, GError **error)
{
    g_auto(GStrv) numbers = g_strsplit(text, " ", 2);
    RfidReading second;

    if (read_as(find_notation("dez10"), numbers[0], reading) &&
        read_as(find_notation("wiegand26"), g_strchug(numbers[1]), &second) &&
        rfid_reading_matches(&second, reading->id))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "%s and %s are not the same card's numbers; check both, or give only one",
                     numbers[0], numbers[1]);
}

static gboolean collect(GArray *readings, const char *text, const char *key, GError **error)
{
    RfidReading reading;

    /* The first test spares a long list the compiling of a pattern for each number. */
    if (strpbrk(text, ".,+") && strpbrk(text, "eE") &&
        has_shape("^\\d[.,]\\d+e[+-]?\\d+$|^\\de\\+\\d+$", text))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" was rounded by a spreadsheet and has lost digits; format the "
                         "column as text and enter the number again",
                         text);
    if (!key && has_shape("^\\d{10} +\\d{1,3}, ?\\d{1,5}$", text)) {
        if (!read_whole_card(text, &reading, error))
            return FALSE;
        g_array_append_val(readings, reading);
    }
    for (guint i = 0; i < G_N_ELEMENTS(notations); i++) {
        const Notation *notation = &notations[i];

        if ((key ? g_str_equal(key, notation->key) : has_shape(notation->shape, text)) &&
            read_as(notation, text, &reading))
            g_array_append_val(readings, reading);
    }
    if (readings->len > 0)
        return TRUE;
    if (key)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a number in %s notation",
                         text, key);
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" is not a tag's number; those look like 0040856634, 111,27706 or "
                     "01026F6C3A",
                     text);
}

GArray *rfid_readings_parse(const char *text, const char *notation, GError **error)
{
    g_autofree char *trimmed = rfid_typed_trim(text);
    g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(RfidReading));

    if ((notation && !rfid_notation_check(notation, error)) ||
        !collect(readings, trimmed, notation, error))
        return NULL;
    return g_steal_pointer(&readings);
}

char *rfid_reading_format(const RfidReading *reading, const char *key)
{
    const Notation *notation = find_notation(key);

    if (!notation || notation->bytes > reading->known)
        return NULL;
    if (g_str_equal(key, RFID_NOTATION_HEX))
        return rfid_hex_format(reading->id, ID_SIZE);
    return rfid_notation_format(key, reading->id);
}

gboolean rfid_reading_matches(const RfidReading *reading, const guint8 id[RFID_EM4100_ID_SIZE])
{
    guint skipped = ID_SIZE - reading->known;

    return memcmp(reading->id + skipped, id + skipped, reading->known) == 0;
}
