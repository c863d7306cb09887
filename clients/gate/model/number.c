/* Badge numbers as people write them. The notation is decided for a whole column at once. */
#include "model/number.h"

#include "common/error.h"
#include "common/typed.h"

#include <string.h>

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define PAIR_MARKS " ,.:/-"
#define MAX_LENGTH 100
#define HALF_DIGITS 5
#define EIGHT 8 /* the digits of dez8, of wiegand26, and of a four-byte ID in hex */
#define TEN 10  /* the digits of dez10, and of an EM4100's ID in hex */

typedef enum {
    SHAPE_OTHER,
    SHAPE_DECIMAL,
    SHAPE_GROUPED,
    SHAPE_HEX,
    SHAPE_PAIR,       /* 111,27706 */
    SHAPE_WHOLE_CARD, /* 0040856634 111,27706 */
    SHAPE_ROUNDED,    /* 1.23E+11 */
} Shape;

typedef struct {
    Shape shape;
    char text[MAX_LENGTH + 1]; /* without what a spreadsheet wraps it in */
    char digits[MAX_LENGTH + 1];
    gsize length; /* of the digits */
} Written;

/* 'd' stands for one to five digits, 'D' for any number of them, and '_' for a pair's mark. */
static gboolean has_form(const char *text, const char *form)
{
    for (; *form; form++) {
        gsize run = strspn(text, *form == '_' ? PAIR_MARKS : DIGITS);

        if (run == 0 || (*form == 'd' && run > HALF_DIGITS))
            return FALSE;
        text += run;
    }
    return !*text;
}

/* Whether it is at least `count` groups of `size` characters, set apart by one of `marks`. */
static gboolean has_groups(const char *text, gsize size, guint count, const char *marks)
{
    gsize first = strspn(text, DIGITS);
    guint found = 1;

    if (first == 0 || first > size)
        return FALSE;
    for (text += first; *text && strchr(marks, *text) && strspn(text + 1, DIGITS) == size; found++)
        text += 1 + size;
    return !*text && found >= count;
}

static void unwrap(char *text)
{
    gsize length = strlen(text);
    gsize whole = strspn(text, DIGITS);

    if (length > 3 && g_str_has_prefix(text, "=\"") && text[length - 1] == '"') {
        text[length - 1] = '\0';
        memmove(text, text + 2, length - 2);
    } else if (*text == '\'') {
        memmove(text, text + 1, length);
    } else if (whole > 0 && length > whole + 1 && length <= whole + 3 &&
               strchr(".,", text[whole]) && strspn(text + whole + 1, "0") == length - whole - 1) {
        text[whole] = '\0'; /* a whole number that was saved with decimals */
    }
}

static Shape shape_of(const char *text, const char *body)
{
    const char *exponent = strpbrk(text, "eE");

    if (has_form(text, "D"))
        return SHAPE_DECIMAL;
    if (has_groups(text, 3, 3, ",. '"))
        return SHAPE_GROUPED;
    if (has_groups(text, 2, 4, " :-"))
        return SHAPE_HEX;
    if (has_form(text, "d_d"))
        return SHAPE_PAIR;
    if (has_form(text, "D_d_d") && strspn(text, DIGITS) == TEN)
        return SHAPE_WHOLE_CARD;
    if (exponent && g_ascii_isdigit(*text) && (strchr(".,", text[1]) || exponent[1] == '+'))
        return SHAPE_ROUNDED;
    if (*body && !body[strspn(body, HEX_DIGITS " :-")] &&
        (body != text || strpbrk(body, "abcdefABCDEF")))
        return SHAPE_HEX;
    return SHAPE_OTHER;
}

static void examine(const char *text, Written *written)
{
    written->shape = SHAPE_OTHER;
    written->length = 0;
    if (g_strlcpy(written->text, text, sizeof written->text) <= MAX_LENGTH) {
        unwrap(written->text);

        const char *body = written->text + (g_ascii_strncasecmp(written->text, "0x", 2) ? 0 : 2);

        written->shape = shape_of(written->text, body);
        for (; *body; body++)
            if (g_ascii_isxdigit(*body))
                written->digits[written->length++] = g_ascii_toupper(*body);
    }
    written->digits[written->length] = '\0';
}

gboolean number_is_likely(const char *text)
{
    Written written;

    examine(text, &written);
    /* Short words such as "Ada" and "Face" are hex too. */
    return written.shape == SHAPE_HEX ? written.length >= EIGHT - 1 : written.shape != SHAPE_OTHER;
}

void number_survey(NumberColumn *column, const char *text)
{
    Written written;

    examine(text, &written);

    gboolean is_decimal = written.shape == SHAPE_DECIMAL || written.shape == SHAPE_GROUPED;
    gboolean is_hex = written.shape == SHAPE_HEX && written.length >= EIGHT - 1;
    guint length = MIN(written.length, 62);

    column->hex += is_hex;
    if (is_hex || (is_decimal && (written.digits[0] == '0' || length > EIGHT)))
        column->sure_lengths |= G_GUINT64_CONSTANT(1) << (length + length % 2);
    if (!is_decimal)
        return;

    guint64 value = g_ascii_strtoull(written.digits, NULL, 10);

    column->shortest = column->decimals++ ? MIN(column->shortest, length) : length;
    column->longest = MAX(column->longest, length);
    column->over_24_bits += value >> 24 != 0;
    column->over_32_bits += value >> 32 != 0;
    column->not_wiegand += value / 100000 > G_MAXUINT8 || value % 100000 > G_MAXUINT16;
    column->led_by_zero += written.digits[0] == '0';
    column->grouped += written.shape == SHAPE_GROUPED;
}

/* NULL where it cannot be told. One odd number must not change how all the others are read. */
static const char *column_notation(const NumberColumn *column)
{
    guint length = column->shortest == column->longest ? column->longest : 0;

    if (column->hex)
        return RFID_NOTATION_HEX;
    /* A leading zero shows that none was lost, so these are not ten-digit numbers. */
    if (length == EIGHT && column->led_by_zero && !column->over_24_bits)
        return "dez8";
    if (length == EIGHT && column->led_by_zero && !column->not_wiegand)
        return NULL;
    if (length == 20)
        return "zk";
    if (length == 15)
        return "ik3";
    return length == 14 || column->over_32_bits == column->decimals ? "ik2" : "dez10";
}

static void pad(Written *written, gsize length)
{
    if (written->length >= length)
        return;
    memmove(written->digits + length - written->length, written->digits, written->length + 1);
    memset(written->digits, '0', length - written->length);
    written->length = length;
}

static gboolean read_hex(const NumberColumn *column, Written *written, Key *key, GError **error)
{
    gboolean has_long = (column->sure_lengths >> TEN & 1) != 0;
    gboolean has_short = (column->sure_lengths >> EIGHT & 1) != 0;
    gboolean lost_zeros =
        written->shape != SHAPE_HEX && written->digits[0] != '0' && !column->typed;

    if (written->length == TEN - 1 || (lost_zeros && has_long && !has_short))
        pad(written, TEN);
    else if (lost_zeros && has_short && !has_long)
        pad(written, EIGHT);
    return key_set(key, written->digits) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" has %zu hex digits, and an ID has 10 (EM4100), 8 (Hitag, EM4x50) or "
                     "32 (MCRF200); write it in full",
                     written->text, written->length);
}

/* A spreadsheet takes 123,45670 for a fraction, and drops the zero at its end. */
static gboolean check_pair(const char *text, GError **error)
{
    gsize high = strspn(text, DIGITS);
    const char *low = text + high + 1;

    if (!strchr(",.", text[high]) || (*text == '0' && high > 1) || *low == ' ')
        return TRUE;
    if (strlen(low) < HALF_DIGITS && g_ascii_strtoull(low, NULL, 10) * 10 <= G_MAXUINT16)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" may be a fraction that has lost zeros at its end; write five "
                         "digits after the mark, or give --notation %s to take it as it is",
                         text, text[high] == ',' ? "wiegand26" : "dez5.5");
    return TRUE;
}

/* With a point, a small first half may also be a wiegand26 that a spreadsheet has respelled. */
static const char *pair_notation(const NumberColumn *column, const char *text)
{
    gsize high = strspn(text, DIGITS);

    if (text[high] != '.')
        return "wiegand26";
    if (column->typed || high > 3 || g_ascii_strtoull(text, NULL, 10) > G_MAXUINT8)
        return "dez5.5";
    return NULL;
}

static gboolean read_em4100(const char *text, const char *notation, Key *key, GError **error)
{
    g_autoptr(GArray) readings = rfid_readings_parse(text, notation, error);

    if (readings)
        key_of_reading(key, &g_array_index(readings, RfidReading, 0));
    return readings != NULL;
}

static gboolean read_digits(const NumberColumn *column, Written *written, const char *notation,
                            Key *key, GError **error)
{
    if (g_str_equal(notation, RFID_NOTATION_HEX))
        return read_hex(column, written, key, error);
    if (g_str_equal(notation, "wiegand26"))
        pad(written, EIGHT);
    else if (g_str_equal(notation, "dez5.5") ||
             (g_str_equal(notation, "unique") && written->shape != SHAPE_HEX))
        pad(written, TEN);
    return read_em4100(written->digits, notation, key, error);
}

gboolean number_read(const NumberColumn *column, const char *text, const char *notation, Key *key,
                     const char **used, GError **error)
{
    Written written;

    examine(text, &written);
    *used = notation ? notation : "dez10";
    if (written.shape == SHAPE_PAIR && column->grouped && has_groups(written.text, 3, 2, ",. '"))
        written.shape = SHAPE_GROUPED;

    switch (written.shape) {
    case SHAPE_OTHER:
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a badge's number; those look like 0040856634, 111,27706 "
                         "or 01026F6C3A",
                         written.text);
    case SHAPE_ROUNDED:
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" was rounded by a spreadsheet and has lost digits; format the "
                         "column as text and enter the number again",
                         written.text);
    case SHAPE_WHOLE_CARD:
        *used = "dez10";
        return read_em4100(written.text, NULL, key, error);
    case SHAPE_PAIR:
        if (!notation && !column->typed && !check_pair(written.text, error))
            return FALSE;
        if (!notation && !(*used = pair_notation(column, written.text)))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "\"%s\" can be read in two ways; give --notation wiegand26 where the "
                             "card has a comma, or --notation dez5.5",
                             written.text);
        return read_em4100(written.text, *used, key, error);
    case SHAPE_HEX:
        *used = notation ? notation : RFID_NOTATION_HEX;
        if (!g_str_equal(*used, RFID_NOTATION_HEX) && !g_str_equal(*used, "unique"))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is hex, and not %s",
                             written.text, notation);
        break;
    default:
        if (!notation && !(*used = column_notation(column)))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "\"%s\" can be read in two ways; give --notation wiegand26 where the "
                             "card has a comma in it, or --notation dez10",
                             written.text);
        if (!notation && g_str_equal(*used, "dez10") &&
            g_ascii_strtoull(written.digits, NULL, 10) > G_MAXUINT32)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "\"%s\" is too large for a printed number; correct it, or give "
                             "--notation ik2 or --notation hex for the whole column",
                             written.text);
    }
    return read_digits(column, &written, *used, key, error);
}

/* FALSE unless it is a decimal number up to `limit`, with or without a thousands separator. */
static gboolean read_small(const char *text, guint limit, guint64 *value)
{
    Written written;

    examine(text, &written);
    return (written.shape == SHAPE_DECIMAL ||
            (has_groups(written.text, 3, 2, ",. '") && written.length <= HALF_DIGITS)) &&
           g_ascii_string_to_unsigned(written.digits, 10, 0, limit, value, NULL);
}

gboolean number_read_with_facility(const NumberColumn *column, const char *facility,
                                   const char *text, const char *notation, Key *key,
                                   const char **used, GError **error)
{
    guint64 high = 0;
    guint64 low = 0;
    gboolean is_half = read_small(text, G_MAXUINT16, &low) && (*facility || strlen(text) < EIGHT);

    if ((is_half || *facility) && !read_small(facility, G_MAXUINT8, &high))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s needs a facility code from 0 to 255, and not \"%s\"", text, facility);

    g_autofree char *pair = g_strdup_printf("%u,%u", (guint)high, (guint)low);

    if (is_half)
        return read_em4100(pair, *used = "wiegand26", key, error);
    if (!number_read(column, text, notation, key, used, error))
        return FALSE;

    g_autofree char *whole = key_number(key, "wiegand26");

    return !*facility || (whole && g_ascii_strtoull(whole, NULL, 10) == high) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "%s is too large to follow a facility code, and as a whole number its code is "
                     "not %s; correct one of them",
                     text, facility);
}

gboolean number_read_typed(const char *text, const char *notation, Key *key, const char **used,
                           GError **error)
{
    g_autofree char *trimmed = rfid_typed_trim(text);
    NumberColumn column = {.typed = TRUE};

    number_survey(&column, trimmed);
    return number_read(&column, trimmed, notation, key, used, error);
}

const char *number_explain(const char *notation)
{
    static const char *const words[][2] = {
        {"dez10", "the printed decimal number"},   {"dez8", "the printed eight-digit number"},
        {"wiegand26", "facility code and number"}, {"dez5.5", "two halves in decimal"},
        {"ik2", "the whole ID in decimal"},        {RFID_NOTATION_HEX, "the whole ID"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_str_equal(notation, words[i][0]))
            return words[i][1];
    return "the whole ID with its bits mirrored";
}
