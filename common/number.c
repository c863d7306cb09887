/* Which readings a tag's number has if nobody names its notation, and which is the default. */
#include "common/number.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "common/typed.h"

#include <string.h>

#define ID_AND_XOR_DIGITS 12

static gboolean led_by_zero(const RfidNumberText *number)
{
    return *number->digits == '0';
}

static gboolean not_led_by_zero(const RfidNumberText *number)
{
    return !led_by_zero(number);
}

static gboolean over_32_bits(const RfidNumberText *number)
{
    guint64 value = 0;

    return !rfid_number_text_value(number, G_MAXUINT32, &value);
}

/* Without its zeros it is still longer than a four-byte ID. */
static gboolean over_8_digits(const RfidNumberText *number)
{
    return number->length - strspn(number->digits, "0") > 8;
}

/* Most animal tags have a maker's code from 900 to 999 in place of a country. */
static gboolean has_animal_maker(const RfidNumberText *number)
{
    return strncmp(number->digits, "E1", 2) >= 0 && strncmp(number->digits, "F9", 2) <= 0;
}

/* Any other twelve hex digits are more likely an EM4100's ID and XOR byte with a mistake. */
static gboolean is_meant_as_animal(const RfidNumberText *number)
{
    return number->has_prefix || has_animal_maker(number);
}

/* A 7-byte UID starts with its maker's code, which is below 10 in hex for the common ones. */
static gboolean looks_like_uid(const RfidNumberText *number)
{
    return led_by_zero(number) && number->digits[1] != '0';
}

static gboolean has_point(const RfidNumberText *number)
{
    return number->text[number->lead] == '.';
}

/* A spreadsheet writes a wiegand26 number so, and a Proxmark3 three different numbers. */
static gboolean has_byte_and_point(const RfidNumberText *number)
{
    return has_point(number) && number->lead <= 3 &&
           g_ascii_strtoull(number->text, NULL, 10) <= G_MAXUINT8;
}

static gboolean has_long_first_half(const RfidNumberText *number)
{
    return number->lead > 3;
}

typedef enum {
    POSSIBLE,
    DEFAULT
} Standing;

/*
 * A number has the reading of every rule that fits it. The first such rule says whether its reading
 * is the default; if it is not, the number has no default. docs/card-numbers.md has the result.
 */
static const struct {
    RfidShape shape;
    guint shortest, longest;
    Standing standing;
    const char *notation;
    gboolean (*condition)(const RfidNumberText *number);
} rules[] = {
    {RFID_SHAPE_DIGITS, 8, 8, DEFAULT, "dez8", led_by_zero},
    {RFID_SHAPE_DIGITS, 11, 11, POSSIBLE, "hex-xor", NULL},
    {RFID_SHAPE_DIGITS, 12, 12, DEFAULT, "hex-xor", NULL},
    {RFID_SHAPE_DIGITS, 14, 14, DEFAULT, "ik2", NULL},
    {RFID_SHAPE_DIGITS, 14, 14, DEFAULT, RFID_NOTATION_HEX, looks_like_uid},
    {RFID_SHAPE_DIGITS, 15, 15, DEFAULT, "ik3", NULL},
    {RFID_SHAPE_DIGITS, 15, 15, DEFAULT, "iso11784", over_32_bits},
    {RFID_SHAPE_DIGITS, 20, 20, DEFAULT, "zk", NULL},
    {RFID_SHAPE_DIGITS, 16, 19, DEFAULT, "zk", not_led_by_zero},
    {RFID_SHAPE_DIGITS, 1, 19, DEFAULT, "dez10", NULL},
    {RFID_SHAPE_DIGITS, 10, 19, DEFAULT, "ik2", over_32_bits},
    {RFID_SHAPE_DIGITS, 1, 10, POSSIBLE, "dez8", NULL},
    {RFID_SHAPE_DIGITS, 6, 10, POSSIBLE, "wiegand26", NULL},
    {RFID_SHAPE_DIGITS, 10, 32, POSSIBLE, RFID_NOTATION_HEX, NULL},
    {RFID_SHAPE_DIGITS, 10, 10, POSSIBLE, "unique", NULL},
    {RFID_SHAPE_DIGITS, 11, 13, POSSIBLE, "ik3", NULL},
    {RFID_SHAPE_DIGITS, 13, 14, POSSIBLE, "iso11784", not_led_by_zero},
    {RFID_SHAPE_DIGITS, 16, 17, POSSIBLE, "uid56-le", over_32_bits},
    {RFID_SHAPE_DIGITS, 16, 17, POSSIBLE, "uid56-be", over_32_bits},

    {RFID_SHAPE_HEX, 12, 12, POSSIBLE, "hex-xor", has_animal_maker},
    {RFID_SHAPE_HEX, 12, 12, DEFAULT, "hex-xor", NULL},
    {RFID_SHAPE_HEX, 8, 10, DEFAULT, RFID_NOTATION_HEX, NULL},
    {RFID_SHAPE_HEX, 11, 32, DEFAULT, RFID_NOTATION_HEX, over_8_digits},
    {RFID_SHAPE_HEX, 11, 32, POSSIBLE, RFID_NOTATION_HEX, NULL},
    {RFID_SHAPE_HEX, 12, 12, DEFAULT, "fdx-b", is_meant_as_animal},
    {RFID_SHAPE_HEX, 11, 11, POSSIBLE, "hex-xor", NULL},
    {RFID_SHAPE_HEX, 10, 10, POSSIBLE, "unique", NULL},
    {RFID_SHAPE_HEX, 8, 8, POSSIBLE, "hex32", NULL},
    {RFID_SHAPE_HEX, 6, 6, POSSIBLE, "hex24", NULL},

    {RFID_SHAPE_PAIR, 2, 10, POSSIBLE, "wiegand26", has_byte_and_point},
    {RFID_SHAPE_PAIR, 2, 10, DEFAULT, "dez5.5", has_point},
    {RFID_SHAPE_PAIR, 2, 10, DEFAULT, "wiegand26", NULL},
    {RFID_SHAPE_PAIR, 2, 10, DEFAULT, "dez5.5", has_long_first_half},

    {RFID_SHAPE_OTHER, 8, 8, DEFAULT, "uid-start", NULL},
};

static gboolean has_notation(const RfidReadings *readings, const char *notation)
{
    for (guint i = 0; i < readings->count; i++)
        if (g_str_equal(readings->each[i].notation, notation))
            return TRUE;
    return FALSE;
}

static void apply_rules(RfidReadings *readings, guint enough)
{
    const RfidNumberText *number = &readings->number;

    for (guint i = 0; i < G_N_ELEMENTS(rules) && readings->count < enough; i++) {
        if (rules[i].shape != number->shape || number->length < rules[i].shortest ||
            number->length > rules[i].longest ||
            (rules[i].condition && !rules[i].condition(number)) ||
            has_notation(readings, rules[i].notation) ||
            !rfid_reading_init(&readings->each[readings->count], number, rules[i].notation))
            continue;
        if (readings->count++ == 0)
            readings->has_default = rules[i].standing == DEFAULT;
    }
}

/* A card shows two numbers side by side, and each checks the other for typing mistakes. */
static gboolean read_whole_card(RfidReadings *readings, GError **error)
{
    const char *text = readings->number.text;
    g_autofree char *start = g_strndup(text, readings->number.lead);
    const char *rest = text + strlen(start) + strcspn(text + strlen(start), G_CSET_DIGITS);
    RfidReadings second = {.count = 0};
    RfidNumberText first;
    RfidReading printed;

    rfid_number_text_init(&first, start);
    rfid_number_text_init(&second.number, rest);
    apply_rules(&second, 1);

    /* The first number may be the last 24 bits, padded with zeros. */
    const RfidReading *pair = second.each;
    gboolean agree = second.count && rfid_reading_init(&printed, &first, "dez10") &&
                     memcmp(printed.id + 2, pair->id + 2, 3) == 0 &&
                     (!printed.id[1] || !pair->id[1] || printed.id[1] == pair->id[1]);

    if (!agree)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s and %s are not the same card's numbers; check both, or give only one",
                         start, rest);
    readings->each[readings->count++] = pair->known >= printed.known ? *pair : printed;
    readings->has_default = TRUE;
    return TRUE;
}

static gboolean fail_unread(const RfidNumberText *number, const char *notation, GError **error)
{
    RfidExcerpt shown = rfid_excerpt(number->text);

    if (number->shape == RFID_SHAPE_ROUNDED)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" was rounded by a spreadsheet and has lost digits; format the "
                         "column as text and enter the number again",
                         shown.text);
    if (notation)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a number in %s notation",
                         shown.text, notation);
    if (number->shape == RFID_SHAPE_HEX && number->length == ID_AND_XOR_DIGITS)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a tag's number, as its last byte is not the XOR of the "
                         "others; correct it, or give --notation fdx-b if it is an animal tag's ID",
                         shown.text);
    if (number->shape == RFID_SHAPE_HEX)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a tag's number: it has %u hex digits, and an ID has 10 "
                         "(EM4100), 8 (Hitag, EM4x50), 8, 14 or 20 (13.56 MHz) or 32 (MCRF200); "
                         "write it in full",
                         shown.text, number->length);
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" is not a tag's number; those look like 0040856634, 111,27706 or "
                     "01026F6C3A",
                     shown.text);
}

/* With "hex" named, a number that fits only by its padding is taken too. */
static void read_as_hex(RfidReadings *readings)
{
    readings->number.shape = RFID_SHAPE_HEX;
    readings->number.has_prefix = TRUE;
    apply_rules(readings, RFID_MAX_READINGS);
    if (readings->count && g_str_equal(readings->each->notation, RFID_NOTATION_HEX))
        readings->has_default = TRUE;
    if (readings->has_default)
        readings->count = 1;
}

gboolean rfid_number_read(const RfidNumberText *number, const char *notation,
                          RfidReadings *readings, GError **error)
{
    readings->number = *number;
    readings->count = readings->has_default = 0;
    if (notation && !rfid_notation_check(notation, error))
        return FALSE;
    if (number->shape == RFID_SHAPE_WHOLE_CARD)
        return read_whole_card(readings, error);
    if (!notation) {
        apply_rules(readings, RFID_MAX_READINGS);
    } else if (g_str_equal(notation, RFID_NOTATION_HEX) &&
               (number->shape == RFID_SHAPE_DIGITS || number->shape == RFID_SHAPE_HEX)) {
        read_as_hex(readings);
        notation = NULL;
    } else if (rfid_reading_init(readings->each, number, notation)) {
        readings->count = readings->has_default = 1;
    }
    return readings->count || fail_unread(&readings->number, notation, error);
}

gboolean rfid_number_read_default(const RfidNumberText *number, RfidReading *reading)
{
    RfidReadings readings;

    readings.number = *number;
    readings.count = readings.has_default = 0;
    if (number->shape == RFID_SHAPE_WHOLE_CARD)
        read_whole_card(&readings, NULL);
    else
        apply_rules(&readings, 1);
    if (readings.has_default)
        *reading = readings.each[0];
    return readings.has_default;
}

gboolean rfid_number_parse(const char *text, const char *notation, RfidReadings *readings,
                           GError **error)
{
    g_autofree char *trimmed = rfid_typed_trim(text);
    RfidNumberText number;

    rfid_number_text_init(&number, trimmed);
    return rfid_number_read(&number, notation, readings, error);
}

gboolean rfid_readings_check_default(const RfidReadings *readings, GError **error)
{
    if (readings->has_default)
        return TRUE;

    g_autoptr(GString) list = g_string_new(NULL);
    gboolean is_from_proxmark =
        readings->number.shape == RFID_SHAPE_PAIR && has_byte_and_point(&readings->number);

    for (guint i = 0; i < readings->count; i++)
        g_string_append_printf(list, "%s%s (%s %s)", i ? " or " : "", readings->each[i].notation,
                               readings->each[i].family->title,
                               rfid_reading_id(&readings->each[i]).text);
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" is ambiguous. It may be %s; name the right notation with --notation%s",
                     rfid_excerpt(readings->number.text).text, list->str,
                     is_from_proxmark ? ". If a Proxmark3 printed it, use the ID instead, as that "
                                        "program prints three different numbers in this form"
                                      : "");
}
