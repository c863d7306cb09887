/* What a column is for, by its cells. */
#include "import/guess.h"

#include "common/error.h"
#include "common/number-text.h"
#include "model/badge.h"
#include "model/schedule.h"

#include <string.h>

#define LONG_NUMBER 6 /* characters */
#define CELLS_TO_SEE 200

static gboolean number_is_likely(const char *text)
{
    RfidNumberText number;

    rfid_number_text_init(&number, text);
    /* Short words such as "Ada" and "Face" are hex too. */
    return number.shape == RFID_SHAPE_HEX ? number.length >= 7 : number.shape != RFID_SHAPE_OTHER;
}

gboolean guess_is_number(const char *cell, gboolean long_only)
{
    return (!long_only || strlen(cell) >= LONG_NUMBER) && number_is_likely(cell) &&
           !date_is_likely(cell);
}

static gboolean names_a_door(const char *cell, const char *const *doors)
{
    g_autofree char *first = g_strchomp(g_strndup(cell, strcspn(cell, ";,|")));

    for (; doors && *doors; doors++)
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

static Holds guess_cell(const char *cell, const char *const *doors)
{
    Answer answer = role_answer(cell);

    if (date_is_likely(cell))
        return HOLDS_DATES;
    if (number_is_likely(cell))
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

/* By what most of its cells hold: the odd ones are refused later, each with its row. */
Holds guess_column(const Sheet *sheet, guint first_row, int column, const char *const *doors)
{
    guint counts[HOLDS_TEXT + 1] = {0};
    Holds most = HOLDS_NOTHING;

    for (guint row = first_row, seen = 0; row < sheet->rows->len && seen < CELLS_TO_SEE; row++) {
        const char *cell = sheet_cell(sheet, row, column);

        if (*cell && !g_str_equal(cell, "-") && g_ascii_strcasecmp(cell, "never") != 0) {
            counts[guess_cell(cell, doors)]++;
            seen++;
        }
    }
    /* Short numbers among long ones have lost their zeros. */
    if (counts[HOLDS_LONG_NUMBERS])
        counts[HOLDS_LONG_NUMBERS] += counts[HOLDS_SHORT_NUMBERS];
    for (Holds holds = HOLDS_NOTHING; holds <= HOLDS_TEXT; holds++)
        most = counts[holds] > counts[most] ? holds : most;
    return most;
}

static gboolean looks_like_names(const Sheet *sheet, guint first_row, int column)
{
    guint capitals = 0;
    guint spaced = 0;
    guint count = MIN(sheet->rows->len - first_row, CELLS_TO_SEE);

    for (guint row = first_row; row < first_row + count; row++) {
        const char *cell = sheet_cell(sheet, row, column);

        capitals += *cell && !g_unichar_islower(g_utf8_get_char(cell));
        spaced += strchr(cell, ' ') != NULL;
    }
    return 2 * capitals > count && 2 * spaced < count;
}

/* The role of a column among `count` that hold the same; ROLE_NONE where it cannot be told. */
static Role role_by_content(Holds holds, guint index, guint count)
{
    static const Role alone[] = {[HOLDS_NOTHING] = ROLE_NONE,
                                 [HOLDS_LONG_NUMBERS] = ROLE_NUMBER,
                                 [HOLDS_SHORT_NUMBERS] = ROLE_NUMBER,
                                 [HOLDS_DATES] = ROLE_NONE,
                                 [HOLDS_STATUS] = ROLE_STATUS,
                                 [HOLDS_YES_OR_NO] = ROLE_NONE,
                                 [HOLDS_NOTATIONS] = ROLE_NOTATION,
                                 [HOLDS_DOORS] = ROLE_DOORS,
                                 [HOLDS_SCHEDULES] = ROLE_SCHEDULE,
                                 [HOLDS_ADDRESSES] = ROLE_NONE,
                                 [HOLDS_TEXT] = ROLE_NAME};

    if (count == 2 && holds == HOLDS_DATES)
        return index ? ROLE_UNTIL : ROLE_FROM;
    if (count == 2 && holds == HOLDS_SHORT_NUMBERS)
        return index ? ROLE_NUMBER : ROLE_FACILITY;
    if (count == 2 && holds == HOLDS_TEXT)
        return index ? ROLE_LAST_NAME : ROLE_FIRST_NAME;
    return count == 1 ? alone[holds] : ROLE_NONE;
}

/* 1, 2, 3 and so on. */
static gboolean counts_rows(const Sheet *sheet, guint first_row, int column)
{
    for (guint row = first_row; row < sheet->rows->len; row++)
        if (g_ascii_strtoull(sheet_cell(sheet, row, column), NULL, 10) != row - first_row + 1)
            return FALSE;
    return sheet->rows->len - first_row > 1;
}

gboolean guess_roles(const Sheet *sheet, const char *const *doors, Layout *layout, GError **error)
{
    Holds holds[SHEET_MAX_COLUMNS] = {HOLDS_NOTHING};
    guint counts[HOLDS_TEXT + 1] = {0};
    guint seen[HOLDS_TEXT + 1] = {0};
    int unclear = -1;

    for (int column = 0; column < (int)sheet->filled; column++) {
        if (layout_role(layout, column) == ROLE_NONE &&
            !(column == 0 && sheet->filled > 1 && counts_rows(sheet, layout->first_row, 0)))
            holds[column] = guess_column(sheet, layout->first_row, column, doors);
        counts[holds[column]]++;
    }
    for (int column = 0; column < (int)sheet->filled; column++) {
        Holds kind = holds[column];
        Role role = role_by_content(kind, seen[kind]++, counts[kind]);

        if (kind == HOLDS_NOTHING || kind == HOLDS_ADDRESSES)
            continue;
        /* A second text could be doors or a group, and to take it for a name would lift a limit. */
        if ((role == ROLE_FIRST_NAME || role == ROLE_LAST_NAME) &&
            !looks_like_names(sheet, layout->first_row, column))
            role = role == ROLE_FIRST_NAME ? ROLE_NAME : ROLE_NONE;
        if ((role == ROLE_LAST_NAME && layout->columns[ROLE_FIRST_NAME] != column - 1) ||
            (role == ROLE_FACILITY && holds[column + 1] != kind) ||
            (kind == HOLDS_SHORT_NUMBERS && counts[HOLDS_LONG_NUMBERS]))
            role = ROLE_NONE;
        if (role != ROLE_NONE && layout->columns[role] < 0)
            layout->columns[role] = column;
        else if (unclear < 0)
            unclear = column;
    }
    if (unclear < 0 && layout->columns[ROLE_NUMBER] >= 0)
        return TRUE;
    if (unclear < 0 || counts[HOLDS_LONG_NUMBERS] + counts[HOLDS_SHORT_NUMBERS] == 0)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "No column holds badge numbers, such as 0040856634 or 01026F6C3A");

    g_autofree char *option = columns_option(sheet, layout);

    return rfid_fail(error, RFID_ERROR_FAILED,
                     "Nothing says what column %d is (\"%s\" in row %u); put a header such as "
                     "\"number,name,until\" above the list, or complete --columns %s",
                     unclear + 1, sheet_cell(sheet, layout->first_row, unclear),
                     sheet_row(sheet, layout->first_row)->number, option);
}
