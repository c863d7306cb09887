/* What the cells of a column hold. */
#include "import/contents.h"

#include "common/number.h"
#include "import/answers.h"
#include "model/date.h"
#include "model/schedule.h"

#include <string.h>

#define LONG_NUMBER 6 /* characters */
#define SHORTEST_HEX 7
#define PRINTED_DIGITS 10
#define CELLS_TO_SEE 200
#define MAX_CARDS_IN_CELL 16

/* Short words such as "Ada" and "Face" are hex too, and are left out. */
static gboolean is_number(const RfidNumberText *number)
{
    return number->shape == RFID_SHAPE_HEX ? number->length >= SHORTEST_HEX
                                           : number->shape != RFID_SHAPE_OTHER;
}

gboolean contents_is_number(const char *cell, gboolean long_only)
{
    RfidNumberText number;

    if (long_only && strlen(cell) < LONG_NUMBER)
        return FALSE;
    rfid_number_text_init(&number, cell);
    return is_number(&number) && !date_is_likely(cell);
}

/* The marks that can also be part of one number come last. */
static const char *const card_separators[] = {";",  "|", "&", "+", " and ",
                                              ", ", "/", " ", ",", NULL};

static gboolean add_cards(GPtrArray *cards, const char *text, const char *const *separators)
{
    RfidNumberText number;
    RfidReading reading;
    guint before = cards->len;

    rfid_number_text_init(&number, text);

    /* A card's own two numbers stay together, also to be refused if they do not agree. */
    gboolean is_one_card =
        number.shape == RFID_SHAPE_WHOLE_CARD &&
        (number.text[number.lead] == ' ' || rfid_number_read_default(&number, &reading));

    for (; *separators && !is_one_card; separators++) {
        g_auto(GStrv) parts = g_strsplit(text, *separators, MAX_CARDS_IN_CELL + 1);
        gboolean are_cards = parts[0] && parts[1];

        for (char **part = parts; are_cards && *part; part++)
            are_cards = !*g_strstrip(*part) || add_cards(cards, *part, separators + 1);
        if (are_cards)
            return TRUE;
        g_ptr_array_set_size(cards, (int)before);
    }
    if (cards->len == MAX_CARDS_IN_CELL || !contents_is_number(text, TRUE))
        return FALSE;
    g_ptr_array_add(cards, g_strdup(text));
    return TRUE;
}

GStrv contents_split_cards(const char *cell)
{
    gsize length = strlen(cell);

    if (length <= (gsize)2 * LONG_NUMBER || length > (gsize)MAX_CARDS_IN_CELL * 40 ||
        !strpbrk(cell, ";|&+,/ "))
        return NULL;

    g_autoptr(GPtrArray) cards = g_ptr_array_new_null_terminated(0, g_free, TRUE);

    if (!add_cards(cards, cell, card_separators) || cards->len < 2)
        return NULL;
    return (GStrv)g_ptr_array_steal(cards, NULL);
}

static gboolean names_a_door(const char *cell, const char *const *doors)
{
    g_autofree char *first = g_strchomp(g_strndup(cell, strcspn(cell, ";,|")));

    for (; *doors; doors++)
        if (g_ascii_strcasecmp(first, *doors) == 0)
            return TRUE;
    return g_str_equal(cell, "all");
}

/* A day's name alone, such as "Sun" or "Mo", may be a person's. */
static gboolean is_schedule(const char *cell)
{
    g_autofree char *schedule =
        strlen(cell) > strlen("Mon") ? schedule_normalize(cell, NULL) : NULL;

    return schedule != NULL;
}

static Holds classify(const char *cell, const RfidNumberText *number, const char *const *doors)
{
    Answer answer = answer_read(cell);

    if (date_is_likely(cell))
        return HOLDS_DATES;
    if (is_number(number))
        return strlen(cell) >= LONG_NUMBER ? HOLDS_LONG_NUMBERS : HOLDS_SHORT_NUMBERS;
    if (answer != ANSWER_NONE)
        return answer >= ANSWER_ACTIVE ? HOLDS_STATUS : HOLDS_YES_OR_NO;
    if (rfid_notation_check(cell, NULL))
        return HOLDS_NOTATIONS;
    if (names_a_door(cell, doors))
        return HOLDS_DOORS;
    if (is_schedule(cell))
        return HOLDS_SCHEDULES;
    return strchr(cell + 1, '@') ? HOLDS_ADDRESSES : HOLDS_TEXT;
}

/* No system writes a member's number in one of these forms. */
static gboolean has_form_of_card(const RfidNumberText *number)
{
    if (number->shape == RFID_SHAPE_DIGITS)
        return number->length >= PRINTED_DIGITS && *number->digits == '0';
    return is_number(number) && number->shape != RFID_SHAPE_ROUNDED &&
           (number->shape != RFID_SHAPE_PAIR || number->length - number->lead == 5);
}

static gboolean is_compact_date(const char *cell)
{
    Boundary boundary;

    return strlen(cell) == strlen("20301231") &&
           (g_str_has_prefix(cell, "19") || g_str_has_prefix(cell, "20")) &&
           date_read(&(DateStyle){0}, cell, AS_END, &boundary, NULL);
}

static gboolean counts_rows(const Sheet *sheet, guint first_row, int column)
{
    guint last = MIN(sheet->rows->len, first_row + CELLS_TO_SEE);

    for (guint row = first_row; row < last; row++) {
        const char *cell = sheet_cell(sheet, row, column);

        if (*cell == '0' || strlen(cell) >= LONG_NUMBER ||
            g_ascii_strtoull(cell, NULL, 10) != row - first_row + 1)
            return FALSE;
    }
    return last > first_row + 1;
}

/* The odd cells are refused later, each with its row. */
Contents contents_of_column(const Sheet *sheet, guint first_row, int column,
                            const char *const *doors)
{
    Contents contents = {.counts_rows = counts_rows(sheet, first_row, column)};
    guint *counts = contents.counts;
    guint seen = 0;
    guint zeros = 0;
    guint ones = 0;
    guint cards = 0;
    guint compact_dates = 0;

    for (guint row = first_row; row < sheet->rows->len && seen < CELLS_TO_SEE; row++) {
        const char *cell = sheet_cell(sheet, row, column);

        if (!*cell || answer_is_nothing(cell) || g_ascii_strcasecmp(cell, "never") == 0)
            continue;

        g_auto(GStrv) several = contents_split_cards(cell);
        RfidNumberText number;

        cell = several ? *several : cell;
        rfid_number_text_init(&number, cell);
        seen++;
        counts[classify(cell, &number, doors)]++;
        zeros += g_str_equal(cell, "0");
        ones += g_str_equal(cell, "1");
        cards += has_form_of_card(&number) && !date_is_likely(cell);
        compact_dates += is_compact_date(cell);
    }
    if (zeros + ones == counts[HOLDS_SHORT_NUMBERS] && !counts[HOLDS_LONG_NUMBERS] &&
        !counts[HOLDS_DATES]) {
        counts[HOLDS_YES_OR_NO] += zeros + ones;
        counts[HOLDS_SHORT_NUMBERS] = 0;
    }
    /* Short numbers among long ones have lost their zeros. */
    if (counts[HOLDS_LONG_NUMBERS])
        counts[HOLDS_LONG_NUMBERS] += counts[HOLDS_SHORT_NUMBERS];
    for (Holds holds = HOLDS_NOTHING; holds < HOLDS_COUNT; holds++)
        contents.holds = counts[holds] > counts[contents.holds] ? holds : contents.holds;

    guint dates = counts[HOLDS_DATES] + compact_dates;

    contents.has_dates = dates && 2 * dates >= seen - zeros;
    contents.has_cards = cards && 2 * cards >= seen;
    return contents;
}
