/* Gives roles to columns by their cells. */
#include "import/guess.h"

#include "common/error.h"
#include "common/excerpt.h"

#include <string.h>

#define NAMES_TO_SEE 200

static gboolean looks_like_names(const Survey *survey, int column)
{
    guint first_row = survey->layout->first_row;
    guint count = MIN(survey->sheet->rows->len - first_row, NAMES_TO_SEE);
    guint capitals = 0;
    guint spaced = 0;

    for (guint row = first_row; row < first_row + count; row++) {
        const char *cell = sheet_cell(survey->sheet, row, column);

        capitals += *cell && !g_unichar_islower(g_utf8_get_char(cell));
        spaced += strchr(cell, ' ') != NULL;
    }
    return 2 * capitals > count && 2 * spaced < count;
}

/* The role of a column among `count` that hold the same; ROLE_NONE if it cannot be told. */
static Role role_by_contents(Holds holds, guint index, guint count)
{
    static const Role alone[HOLDS_COUNT] = {
        [HOLDS_LONG_NUMBERS] = ROLE_NUMBER, [HOLDS_SHORT_NUMBERS] = ROLE_NUMBER,
        [HOLDS_STATUS] = ROLE_STATUS,       [HOLDS_NOTATIONS] = ROLE_NOTATION,
        [HOLDS_DOORS] = ROLE_DOORS,         [HOLDS_SCHEDULES] = ROLE_SCHEDULE,
        [HOLDS_TEXT] = ROLE_NAME,
    };

    if (count == 2 && holds == HOLDS_DATES)
        return index ? ROLE_UNTIL : ROLE_FROM;
    if (count == 2 && holds == HOLDS_SHORT_NUMBERS)
        return index ? ROLE_NUMBER : ROLE_FACILITY;
    if (count == 2 && holds == HOLDS_TEXT)
        return index ? ROLE_LAST_NAME : ROLE_FIRST_NAME;
    return count == 1 ? alone[holds] : ROLE_NONE;
}

/* What a column holds, or nothing if it takes no part in the guess. */
static Holds open_contents(const Survey *survey, int column)
{
    const Heading *heading = &survey->headings[column];
    const Contents *contents = &survey->contents[column];
    gboolean is_number =
        contents->holds == HOLDS_LONG_NUMBERS || contents->holds == HOLDS_SHORT_NUMBERS;

    if (!survey_is_free(survey, column) || heading->topic != TOPIC_UNKNOWN ||
        contents->holds == HOLDS_ADDRESSES || (contents->counts_rows && survey->count > 1))
        return HOLDS_NOTHING;
    /* Under a header that we can read, only their form can show numbers to be cards. */
    if (survey->layout->header >= 0 && is_number &&
        (!contents->has_cards || heading->rank > RANK_UID))
        return HOLDS_NOTHING;
    return contents->holds;
}

static gboolean fail_without_cards(const Survey *survey, GError **error)
{
    for (int column = 0; column < survey->count && survey->layout->header >= 0; column++) {
        Holds holds = survey->contents[column].holds;

        if (!survey_is_free(survey, column) || survey->headings[column].topic == TOPIC_PLAIN ||
            (holds != HOLDS_LONG_NUMBERS && holds != HOLDS_SHORT_NUMBERS))
            continue;

        g_autofree char *name = layout_name(survey->layout, survey->sheet, column);

        return rfid_fail(error, RFID_ERROR_FAILED,
                         "No column clearly holds card numbers; the numbers in %s may be member "
                         "numbers or row numbers. Export the list with the column of card numbers, "
                         "and give it the heading \"Card number\"",
                         name);
    }
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "No column holds badge numbers, such as 0040856634 or 01026F6C3A");
}

/* The advice has "?" for each unclear column, so that it cannot be followed without a decision. */
static gboolean fail_unclear(const Survey *survey, const Holds *holds, int unclear, GError **error)
{
    const Layout *layout = survey->layout;
    g_autoptr(GString) option = g_string_new(NULL);

    for (int column = 0; column < survey->count; column++)
        g_string_append_printf(
            option, "%s%s", column ? "," : "",
            holds[column] && !layout->roles[column] ? "?" : role_words[layout->roles[column]]);
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "It is not clear what column %d holds (\"%s\" in row %u); put a header such "
                     "as \"number,name,until\" above the list, or complete --columns %s",
                     unclear + 1,
                     rfid_excerpt(sheet_cell(survey->sheet, layout->first_row, unclear)).text,
                     sheet_row(survey->sheet, layout->first_row)->number, option->str);
}

gboolean guess_roles(Survey *survey, GError **error)
{
    Layout *layout = survey->layout;
    Holds holds[SHEET_MAX_COLUMNS + 1] = {HOLDS_NOTHING};
    guint counts[HOLDS_COUNT] = {0};
    guint seen[HOLDS_COUNT] = {0};
    int unclear = -1;

    for (int column = 0; column < survey->count; column++)
        counts[holds[column] = open_contents(survey, column)]++;
    if (counts[HOLDS_LONG_NUMBERS] + counts[HOLDS_SHORT_NUMBERS] == 0)
        return fail_without_cards(survey, error);
    for (int column = 0; column < survey->count; column++) {
        Holds kind = holds[column];
        Role role = role_by_contents(kind, seen[kind]++, counts[kind]);

        if (kind == HOLDS_NOTHING)
            continue;
        /* A second text could be doors or a group, and to take it for a name would lift a limit. */
        if ((role == ROLE_FIRST_NAME || role == ROLE_LAST_NAME) &&
            !looks_like_names(survey, column))
            role = role == ROLE_FIRST_NAME ? ROLE_NAME : ROLE_NONE;
        if ((role == ROLE_LAST_NAME && layout_column(layout, ROLE_FIRST_NAME) != column - 1) ||
            (role == ROLE_FACILITY && holds[column + 1] != kind) ||
            (kind == HOLDS_SHORT_NUMBERS && counts[HOLDS_LONG_NUMBERS]))
            role = ROLE_NONE;
        if (role != ROLE_NONE && layout_column(layout, role) < 0)
            layout->roles[column] = role;
        else if (unclear < 0)
            unclear = column;
    }
    return unclear < 0 || fail_unclear(survey, holds, unclear, error);
}
