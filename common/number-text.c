/* The form of a tag's number as people, cards and spreadsheets write it, before it has a meaning.
 */
#include "common/number-text.h"

#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefABCDEF"
#define PAIR_MARKS " ,.:/-"
#define THOUSANDS_MARKS ",. '"
#define HEX_MARKS " :-,"
#define HALF_DIGITS 5
#define PRINTED_DIGITS 10
#define COUNTRY_DIGITS 3
#define ANIMAL_DIGITS 12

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

/* How many groups of `size` digits the text is, of which the first may be shorter; else 0. */
static guint count_groups(const char *text, gsize size, const char *marks)
{
    gsize first = strspn(text, DIGITS);
    guint count = 1;

    if (first == 0 || first > size)
        return 0;
    for (text += first; *text && strchr(marks, *text) && strspn(text + 1, DIGITS) == size; count++)
        text += 1 + size;
    return *text ? 0 : count;
}

/* An animal's number may have a mark after its country code, as in 999_000000001008. */
static gboolean is_animal_number(const char *text)
{
    const char *animal = text + COUNTRY_DIGITS + 1;

    return strspn(text, DIGITS) == COUNTRY_DIGITS && text[COUNTRY_DIGITS] &&
           strchr("_ .-", text[COUNTRY_DIGITS]) && strspn(animal, DIGITS) == ANIMAL_DIGITS &&
           !animal[ANIMAL_DIGITS];
}

static const char *skip_prefix(const char *text)
{
    return text[0] == '0' && g_ascii_tolower(text[1]) == 'x' ? text + 2 : text;
}

/* One run of hex digits, or several of whole bytes. Each may have 0x before it. */
static gboolean is_hex(const char *text)
{
    for (const char *at = text; *at; at += strspn(at, HEX_MARKS)) {
        const char *digits = skip_prefix(at);
        gsize run = strspn(digits, DIGITS LETTERS);

        /* Only single bytes have commas between them; anything else may be two cells. */
        if (run == 0 || (run % 2 && (at != text || digits[run])) || (run != 2 && strchr(text, ',')))
            return FALSE;
        at = digits + run;
    }
    return strpbrk(text, LETTERS "xX") || count_groups(text, 2, " :-") >= 4;
}

static gboolean is_rounded(const char *text)
{
    const char *exponent = strpbrk(text, "eE");

    return exponent && g_ascii_isdigit(*text) && (strchr(".,", text[1]) || exponent[1] == '+');
}

/* Takes off ="...", a leading apostrophe, or the ".00" of a whole number. */
static void unwrap(char *text)
{
    gsize length = strlen(text);
    gsize whole = strspn(text, DIGITS);
    gboolean may_be_pair = whole <= 3 && text[whole] == ',';

    if (length > 3 && g_str_has_prefix(text, "=\"") && text[length - 1] == '"') {
        text[length - 1] = '\0';
        memmove(text, text + 2, length - 2);
    } else if (*text == '\'') {
        memmove(text, text + 1, length);
    } else if (whole > 0 && length > whole + 1 && length <= whole + 3 && !may_be_pair &&
               strchr(".,", text[whole]) && strspn(text + whole + 1, "0") == length - whole - 1) {
        text[whole] = '\0';
    }
}

static RfidShape find_shape(const char *text)
{
    if (has_form(text, "D") || count_groups(text, 3, THOUSANDS_MARKS) >= 3 ||
        is_animal_number(text))
        return RFID_SHAPE_DIGITS;
    if (has_form(text, "d_d"))
        return RFID_SHAPE_PAIR;
    if (has_form(text, "D_d_d") && strspn(text, DIGITS) == PRINTED_DIGITS)
        return RFID_SHAPE_WHOLE_CARD;
    if (is_rounded(text))
        return RFID_SHAPE_ROUNDED;
    return is_hex(text) ? RFID_SHAPE_HEX : RFID_SHAPE_OTHER;
}

void rfid_number_text_init(RfidNumberText *number, const char *text)
{
    gboolean fits = g_strlcpy(number->text, text, sizeof number->text) <= RFID_NUMBER_MAX_LENGTH;

    if (fits)
        unwrap(number->text);
    number->shape = fits ? find_shape(number->text) : RFID_SHAPE_OTHER;
    number->lead = strspn(number->text, DIGITS);
    number->has_prefix = skip_prefix(number->text) != number->text;
    number->has_thousands = count_groups(number->text, 3, THOUSANDS_MARKS) >= 2;
    number->length = 0;
    for (const char *at = number->text; *(at = skip_prefix(at)); at++)
        if (g_ascii_isxdigit(*at))
            number->digits[number->length++] = g_ascii_toupper(*at);
    number->digits[number->length] = '\0';
}

void rfid_number_text_pad(RfidNumberText *number, guint length)
{
    if (number->length >= length)
        return;
    memmove(number->digits + length - number->length, number->digits, number->length + 1);
    memset(number->digits, '0', length - number->length);
    number->length = length;
}

gboolean rfid_number_text_value(const RfidNumberText *number, guint64 limit, guint64 *value)
{
    *value = 0;
    for (const char *at = number->digits; *at; at++)
        if (!g_ascii_isdigit(*at) || !g_uint64_checked_mul(value, *value, 10) ||
            !g_uint64_checked_add(value, *value, *at - '0'))
            return FALSE;
    return number->length > 0 && *value <= limit;
}
