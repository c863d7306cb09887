/* The card numbers in one column of a list. */
#include "import/numbers.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "import/votes.h"

#include <string.h>

#define HALF_DIGITS 5
#define HEX24_DIGITS 6
#define SERIAL_DIGITS 8 /* also those of dez8 */
#define ID_DIGITS 10
#define MAX_24_BITS 0xFFFFFF

struct Numbers {
    NumberStyle style;
    Votes votes;
    guint with_thousands;         /* cells such as 40,856,634 */
    guint8 *mentions;             /* for each known badge, how many cells may mean it; 2 for more */
    guint sure_serials, sure_ids; /* cells that show 8 and 10 hex digits to be their full length */
};

Numbers *numbers_new(const NumberStyle *style)
{
    Numbers *numbers = g_new0(Numbers, 1);

    numbers->style = *style;
    numbers->mentions = g_new0(guint8, style->known->badges->len);
    return numbers;
}

void numbers_free(Numbers *numbers)
{
    g_free(numbers->mentions);
    g_free(numbers);
}

static const char *named_notation(const Numbers *numbers, const NumberCell *cell)
{
    return *cell->notation ? cell->notation : numbers->style.notation;
}

/* The number's default reading; FALSE if it has none. */
static gboolean read_alone(const Numbers *numbers, const RfidNumberText *number,
                           RfidReading *reading)
{
    if (numbers->style.is_from_wiegand && *number->digits != '0' &&
        rfid_reading_init(reading, number, number->shape == RFID_SHAPE_HEX ? "hex24" : "dez8"))
        return TRUE;
    return rfid_number_read_default(number, reading);
}

/* Digits that are as likely in two notations say nothing about the column. */
static gboolean shows_no_notation(const Numbers *numbers, const RfidNumberText *number)
{
    guint64 value = 0;

    if (number->shape != RFID_SHAPE_DIGITS || *number->digits == '0')
        return FALSE;
    if (numbers->style.is_from_wiegand)
        return number->length <= HEX24_DIGITS;
    return number->length == SERIAL_DIGITS && rfid_number_text_value(number, MAX_24_BITS, &value);
}

static gboolean is_known(const Numbers *numbers, const RfidReading *reading, guint *position)
{
    Key key;

    key_of_reading(&key, reading);
    return badge_index_find(numbers->style.known, &key, position) > 0;
}

/*
 * Looks for a reading that is a known badge, the default one first. Another holder's name shows a
 * match to be chance. A row that shuts someone out takes it even so, as that is the safe mistake.
 */
static gboolean find_known(const Numbers *numbers, const NumberCell *cell,
                           const RfidNumberText *number, const RfidReading *alone,
                           RfidReading *reading, guint *position)
{
    const GPtrArray *badges = numbers->style.known->badges;
    const char *notation = NULL;

    if (!badges->len)
        return FALSE;
    if (alone && is_known(numbers, alone, position)) {
        *reading = *alone;
        return TRUE;
    }
    for (guint i = 0; (notation = rfid_notation_at(i)); i++) {
        if (!rfid_reading_init(reading, number, notation) || !is_known(numbers, reading, position))
            continue;

        const Badge *badge = badges->pdata[*position];

        if (cell->shuts_out || !*cell->name || !*badge->name ||
            g_ascii_strcasecmp(cell->name, badge->name) == 0)
            return TRUE;
    }
    return FALSE;
}

/* FALSE unless it is a decimal number up to `limit`, with or without a thousands separator. */
static gboolean read_small(const char *text, guint limit, guint64 *value)
{
    RfidNumberText number;

    rfid_number_text_init(&number, text);
    return (number.shape == RFID_SHAPE_DIGITS || number.has_thousands) &&
           rfid_number_text_value(&number, limit, value);
}

static gboolean follows_facility(const Numbers *numbers, const NumberCell *cell, guint64 *value)
{
    return numbers->style.has_facilities && read_small(cell->text, G_MAXUINT16, value) &&
           (*cell->facility || strlen(cell->text) < SERIAL_DIGITS);
}

void numbers_count(Numbers *numbers, const NumberCell *cell)
{
    RfidNumberText number;
    RfidReading alone;
    RfidReading known;
    guint position = 0;
    guint64 half = 0;

    rfid_number_text_init(&number, cell->text);
    if (*cell->notation || follows_facility(numbers, cell, &half))
        return;
    numbers->with_thousands += number.shape == RFID_SHAPE_DIGITS && number.has_thousands;
    if (number.shape == RFID_SHAPE_HEX || *number.digits == '0' || number.length > SERIAL_DIGITS) {
        numbers->sure_serials += number.length == SERIAL_DIGITS;
        numbers->sure_ids += number.length == ID_DIGITS || number.length == ID_DIGITS - 1;
    }
    if (numbers->style.notation)
        return;

    gboolean has_default = read_alone(numbers, &number, &alone);
    gboolean is_found =
        find_known(numbers, cell, &number, has_default ? &alone : NULL, &known, &position);
    const char *shown = has_default && !shows_no_notation(numbers, &number) ? alone.notation : NULL;

    if (is_found && numbers->mentions[position] < 2)
        numbers->mentions[position]++;
    /* A badge that is known by its default reading may be known by the column's too. */
    if (is_found && !(has_default && known.notation == alone.notation))
        shown = known.notation;
    if (number.shape == RFID_SHAPE_DIGITS || number.shape == RFID_SHAPE_HEX)
        votes_add(&numbers->votes, &number, shown);
}

/* A spreadsheet drops the leading zeros of hex that has no letter. */
static void restore_zeros(const Numbers *numbers, const char *notation, RfidNumberText *number)
{
    gboolean is_hex = g_str_equal(notation, RFID_NOTATION_HEX);

    if (number->shape != RFID_SHAPE_DIGITS || *number->digits == '0')
        return;
    if (g_str_equal(notation, "unique") || (is_hex && numbers->sure_ids && !numbers->sure_serials))
        rfid_number_text_pad(number, ID_DIGITS);
    else if (is_hex && numbers->sure_serials && !numbers->sure_ids)
        rfid_number_text_pad(number, SERIAL_DIGITS);
}

static gboolean read_named(const RfidNumberText *number, const char *notation, RfidReading *reading,
                           GError **error)
{
    RfidReadings readings;

    if (!rfid_number_read(number, notation, &readings, error) ||
        !rfid_readings_check_default(&readings, error))
        return FALSE;
    *reading = readings.each[0];
    return TRUE;
}

/* A spreadsheet takes 123,45670 for a fraction, and drops the zero at its end. */
static gboolean check_pair(const RfidNumberText *number, GError **error)
{
    const char *mark = number->text + number->lead;

    if (number->shape != RFID_SHAPE_PAIR || !strchr(",.", *mark) || mark[1] == ' ' ||
        (*number->text == '0' && number->lead > 1) || strlen(mark + 1) >= HALF_DIGITS ||
        g_ascii_strtoull(mark + 1, NULL, 10) * 10 > G_MAXUINT16)
        return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "A spreadsheet may have read \"%s\" as a fraction and dropped zeros at its "
                     "end; write five digits after the comma or point",
                     number->text);
}

static gboolean fail_to_fit(const Numbers *numbers, const RfidNumberText *number, GError **error)
{
    const char *winner = votes_winner(&numbers->votes);
    g_autofree char *cause =
        winner && numbers->votes.most > 1 && 2 * numbers->votes.most > numbers->votes.cells
            ? g_strdup_printf("does not fit in with the other numbers, which are %s (%s)", winner,
                              rfid_notation_explain(winner))
            : g_strdup(
                  "can be read in several ways, and the other numbers do not show which is right");

    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" %s; check it and write it in full, with 0x before it if it is hex, or "
                     "name the list's notation with --notation",
                     rfid_excerpt(number->text).text, cause);
}

static gboolean read_unnamed(const Numbers *numbers, const NumberCell *cell,
                             const RfidNumberText *number, RfidReading *reading,
                             gboolean *is_by_known_badge, GError **error)
{
    RfidReading default_reading;
    RfidReading known;
    guint position = 0;
    const RfidReading *alone =
        read_alone(numbers, number, &default_reading) ? &default_reading : NULL;
    gboolean is_plain = number->shape == RFID_SHAPE_DIGITS || number->shape == RFID_SHAPE_HEX;
    gboolean is_read = is_plain && votes_read(&numbers->votes, number, alone, reading);

    if (!is_plain && alone) {
        *reading = *alone;
        is_read = TRUE;
    }
    if (!check_pair(number, error))
        return FALSE;
    if (is_read && is_known(numbers, reading, &position))
        return TRUE;
    /* A badge that another row means too is a match by chance. */
    if (find_known(numbers, cell, number, alone, &known, &position) &&
        (cell->shuts_out || numbers->mentions[position] < 2)) {
        *reading = known;
        return *is_by_known_badge = TRUE;
    }
    return is_read ||
           (alone ? fail_to_fit(numbers, number, error) : read_named(number, NULL, reading, error));
}

static gboolean read_whole(const Numbers *numbers, const NumberCell *cell, RfidReading *reading,
                           gboolean *is_by_known_badge, GError **error)
{
    const char *notation = named_notation(numbers, cell);
    RfidNumberText number;

    rfid_number_text_init(&number, cell->text);
    if (number.shape == RFID_SHAPE_PAIR && number.has_thousands && numbers->with_thousands)
        number.shape = RFID_SHAPE_DIGITS;
    if (!notation)
        return read_unnamed(numbers, cell, &number, reading, is_by_known_badge, error);
    /* No card has a point in its wiegand26 number, so a spreadsheet has put it there. */
    if (g_str_equal(notation, "wiegand26") && number.text[number.lead] == '.' &&
        !check_pair(&number, error))
        return FALSE;
    restore_zeros(numbers, notation, &number);
    /* 0x names a cell's own notation. */
    if (number.has_prefix && !*cell->notation && !rfid_reading_init(reading, &number, notation))
        notation = RFID_NOTATION_HEX;
    return read_named(&number, notation, reading, error);
}

gboolean numbers_read(const Numbers *numbers, const NumberCell *cell, NumberRead *read,
                      GError **error)
{
    guint64 facility = 0;
    guint64 half = 0;
    gboolean is_half = follows_facility(numbers, cell, &half);
    RfidReading reading;

    read->is_by_known_badge = FALSE;
    if ((is_half || *cell->facility) && !read_small(cell->facility, G_MAXUINT8, &facility))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s needs a facility code from 0 to 255, not \"%s\"",
                         rfid_excerpt(cell->text).text, rfid_excerpt(cell->facility).text);
    if (is_half)
        reading = (RfidReading){
            "wiegand26", &rfid_family_em4100, {0, 0, facility, half >> 8, half & 0xFF}, 3};
    else if (!read_whole(numbers, cell, &reading, &read->is_by_known_badge, error))
        return FALSE;
    key_of_reading(&read->key, &reading);
    /* In the gate's own export, hex means the tags that it meant before there were other cards. */
    if (reading.family == &rfid_family_serial && g_str_equal(cell->notation, RFID_NOTATION_HEX))
        read->key.family = reading.family;
    read->notation = reading.notation;
    if (!key_check_not_random(&read->key, error))
        return FALSE;
    return !*cell->facility ||
           (reading.family == &rfid_family_em4100 && reading.id[2] == facility) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "%s is too large to follow a facility code, and if it is the full card "
                     "number, its facility code is not %u; correct the number or the code",
                     rfid_excerpt(cell->text).text, (guint)facility);
}
