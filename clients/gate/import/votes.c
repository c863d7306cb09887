/* Which notation the cells of a column show, and whether one more cell fits in with them. */
#include "import/votes.h"

#include "model/key.h"

#include <string.h>

#define DEZ8_DIGITS 8
#define ID_DIGITS 10
#define MAX_DECIDED_BY_ONE 2 /* other cells that a single cell may settle the notation of */

static guint64 length_bit(const RfidNumberText *number)
{
    return G_GUINT64_CONSTANT(1) << MIN(number->length, 63);
}

static gboolean has_kept_zeros(const RfidNumberText *number)
{
    return *number->digits == '0';
}

void votes_add(Votes *votes, const RfidNumberText *number, const char *notation)
{
    Tally *tally = votes->tallies;
    RfidReading reading;

    votes->cells++;
    votes->by_length[number->length]++;
    votes->like_wiegand +=
        number->length == DEZ8_DIGITS && rfid_reading_init(&reading, number, "wiegand26");
    votes->undecided += !notation;
    if (!notation)
        return;
    while (tally->notation && !g_str_equal(tally->notation, notation))
        tally++;
    tally->notation = notation;
    tally->shortest = tally->cells++ ? MIN(tally->shortest, number->length) : number->length;
    tally->longest = MAX(tally->longest, number->length);
    if (has_kept_zeros(number) || number->shape == RFID_SHAPE_HEX)
        tally->full_lengths |= length_bit(number);
    votes->most = MAX(votes->most, tally->cells);
}

const char *votes_winner(const Votes *votes)
{
    const char *winner = NULL;

    for (const Tally *tally = votes->tallies; tally->notation; tally++) {
        if (tally->cells == votes->most && winner)
            return NULL;
        winner = tally->cells == votes->most ? tally->notation : winner;
    }
    return winner;
}

static gboolean is_shown(const Votes *votes, const char *notation)
{
    for (const Tally *tally = votes->tallies; tally->notation; tally++)
        if (g_str_equal(tally->notation, notation))
            return TRUE;
    return FALSE;
}

static gboolean fits(const Tally *tally, const RfidNumberText *number)
{
    if (has_kept_zeros(number))
        return (tally->full_lengths & length_bit(number)) != 0;
    return number->length >= tally->shortest && number->length <= tally->longest;
}

/* Whether it has as many digits as its notation is printed with. */
static gboolean has_full_length(const RfidNumberText *number, const RfidReading *reading)
{
    g_autofree char *printed = rfid_reading_format(reading, reading->notation);

    return !printed || strlen(printed) == number->length;
}

static guint count_letters(const RfidNumberText *number)
{
    guint letters = 0;

    for (const char *at = number->digits; *at; at++)
        letters += !g_ascii_isdigit(*at);
    return letters;
}

static gboolean is_whole_hex(const char *notation)
{
    return g_str_equal(notation, RFID_NOTATION_HEX) || g_str_equal(notation, "hex-xor");
}

static gboolean readings_overlap(const RfidReading *one, const RfidReading *other)
{
    Key one_key;
    Key other_key;

    key_of_reading(&one_key, one);
    key_of_reading(&other_key, other);
    return key_overlaps(&one_key, &other_key);
}

/* For a number that does not look like the column's. `in_column` is its reading there, or NULL. */
static gboolean is_safe_alone(const Tally *tally, const RfidNumberText *number,
                              const RfidReading *alone, const RfidReading *in_column)
{
    if (in_column && readings_overlap(in_column, alone))
        return TRUE;
    if (number->shape == RFID_SHAPE_HEX) {
        /* It is probably one of the others with a typing mistake. */
        gboolean is_odd_one = is_whole_hex(tally->notation)
                                  ? !is_whole_hex(alone->notation)
                                  : count_letters(number) == 1 && tally->cells > 1;

        return number->has_prefix || !is_odd_one;
    }
    if (is_whole_hex(tally->notation) && number->length <= ID_DIGITS)
        return FALSE;
    return has_full_length(number, alone);
}

/* Leading zeros promise a fixed length, so with another length a digit was lost or added. */
static gboolean has_odd_length(const Votes *votes, const RfidNumberText *number,
                               const RfidReading *alone)
{
    return number->shape == RFID_SHAPE_DIGITS && has_kept_zeros(number) &&
           2 * votes->by_length[number->length] <= votes->cells && !has_full_length(number, alone);
}

static gboolean read_by_tally(const Votes *votes, const Tally *tally, const RfidNumberText *number,
                              const RfidReading *alone, RfidReading *reading)
{
    if (alone && g_str_equal(alone->notation, tally->notation)) {
        *reading = *alone;
        return !has_odd_length(votes, number, alone);
    }

    gboolean is_readable = rfid_reading_init(reading, number, tally->notation);

    if (is_readable && (!alone || fits(tally, number)))
        return tally->cells > 1 || votes->undecided <= MAX_DECIDED_BY_ONE;
    if (!alone || !is_safe_alone(tally, number, alone, is_readable ? reading : NULL))
        return FALSE;
    *reading = *alone;
    return TRUE;
}

gboolean votes_read(const Votes *votes, const RfidNumberText *number, const RfidReading *alone,
                    RfidReading *reading)
{
    gboolean is_read = FALSE;

    /* Eight digits throughout, some with zeros and some too large for dez8: a comma was lost. */
    if (votes->like_wiegand == votes->cells && is_shown(votes, "dez8") && is_shown(votes, "dez10"))
        return FALSE;
    /* If notations tie, each must give the same result. */
    for (const Tally *tally = votes->tallies; tally->notation; tally++) {
        RfidReading each;

        if (tally->cells < votes->most)
            continue;
        if (!read_by_tally(votes, tally, number, alone, &each) ||
            (is_read && !g_str_equal(each.notation, reading->notation)))
            return FALSE;
        *reading = each;
        is_read = TRUE;
    }
    if (!is_read && alone)
        *reading = *alone;
    return is_read || alone;
}
