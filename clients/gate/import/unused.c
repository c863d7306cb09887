/* Refuses a list in which a column that may limit access would go unused. */
#include "import/unused.h"

#include "common/error.h"
#include "import/answers.h"
#include "import/words.h"

#include <string.h>

#define AS_A_SWITCH                                                                                \
    "give it the heading \"Active\" if yes lets a member in, \"Blocked\" if yes keeps a member "   \
    "out, or \"Status\" if it has words such as active and lost"
#define AS_DATES                                                                                   \
    "give it the heading \"Valid until\" if access ends on those dates, or \"Valid from\" if it "  \
    "starts on them"
#define AS_DOORS                                                                                   \
    "replace it with a column \"Doors\" or \"Schedule\", or with yes and no under each door's "    \
    "name in gate.conf"

typedef struct {
    const char *cause, *cure;
} Suspicion;

static const char *cell_at(const Survey *survey, guint row, int column)
{
    return sheet_cell(survey->sheet, row, column);
}

/* Such as "lost", or a note such as "Banned for a year". A note on a lost card may be history. */
static gboolean says_revoked(const char *cell)
{
    char first[sizeof "blacklisted"] = "";

    for (gsize i = 0; i + 1 < sizeof first && g_ascii_isalpha(cell[i]); i++)
        first[i] = g_ascii_tolower(cell[i]);
    return answer_read(cell) == ANSWER_REVOKED ||
           words_contain("banned barred blacklisted blocked revoked suspended", first);
}

static gboolean has_word_for_revoked(const Survey *survey, int column)
{
    const char *heading = layout_heading(survey->layout, survey->sheet, column);

    for (guint row = survey->layout->first_row; row < survey->sheet->rows->len; row++)
        if (says_revoked(cell_at(survey, row, column)) &&
            !g_str_equal(cell_at(survey, row, column), heading))
            return TRUE;
    return FALSE;
}

/* A level's name suggests less access, or the levels are numbers as in an access system. */
static gboolean has_limiting_level(const Survey *survey, int column)
{
    g_autoptr(GHashTable) levels = g_hash_table_new(g_str_hash, g_str_equal);
    guint numbers = 0;

    for (guint row = survey->layout->first_row; row < survey->sheet->rows->len; row++) {
        const char *cell = cell_at(survey, row, column);

        if (!*cell || !g_hash_table_add(levels, (gpointer)cell))
            continue;
        numbers += contents_is_number(cell, FALSE);
        if (numbers > 1 || heading_level_limits(cell, survey->doors))
            return TRUE;
    }
    return FALSE;
}

static guint count_filled(const Survey *survey, int column)
{
    guint count = 0;

    for (guint row = survey->layout->first_row; row < survey->sheet->rows->len; row++)
        count += *cell_at(survey, row, column) != '\0';
    return count;
}

/* Many rows reach beyond the header, as when a column was put into the rows alone. */
static gboolean is_shifted(const Survey *survey, int column)
{
    const Layout *layout = survey->layout;

    return layout->header >= 0 && column >= (int)sheet_row(survey->sheet, layout->header)->filled &&
           3 * count_filled(survey, column) > survey->sheet->rows->len - layout->first_row;
}

static const char *cure_for(const Contents *contents)
{
    if (contents->has_dates)
        return AS_DATES;
    return contents->holds == HOLDS_YES_OR_NO || contents->holds == HOLDS_STATUS ? AS_A_SWITCH
                                                                                 : AS_DOORS;
}

/* For a column whose heading does not plainly say that it is harmless. */
static const char *suspect_by_cells(const Survey *survey, const ImportOptions *options, int column)
{
    const Contents *contents = &survey->contents[column];
    const char *heading = layout_heading(survey->layout, survey->sheet, column);
    gboolean is_switch = contents->holds == HOLDS_YES_OR_NO;

    if (survey->headings[column].topic == TOPIC_LEVEL && has_limiting_level(survey, column))
        return "may be a level of access";
    if (contents->holds == HOLDS_DOORS || contents->holds == HOLDS_SCHEDULES)
        return "may hold doors or hours";
    /* In a list with columns for doors, or if the doors are not known, it may be one more door. */
    if (is_switch && (options->are_doors_unsure || layout_column(survey->layout, ROLE_DOOR) >= 0))
        return "may be named after a door that gate.conf does not have";
    if ((is_switch && (!*heading || heading_is_near_switch(heading, survey->doors))) ||
        (contents->has_dates && (!*heading || heading_is_near_date(heading))))
        return "may limit access";
    return NULL;
}

/* The cause is NULL if the column is harmless. */
static Suspicion suspect(const Survey *survey, const ImportOptions *options, int column)
{
    const Contents *contents = &survey->contents[column];
    Topic topic = survey->headings[column].topic;
    /* With --columns the user has looked at each column, so only its heading is held against it. */
    gboolean is_open = !options->columns && topic != TOPIC_PLAIN && topic != TOPIC_PERSON;
    Suspicion suspicion = {NULL, cure_for(contents)};

    if (is_open && is_shifted(survey, column))
        return (Suspicion){"has no heading, so the cells may have moved sideways",
                           "give every column its heading"};
    if (is_open && (contents->holds == HOLDS_STATUS || has_word_for_revoked(survey, column)))
        return (Suspicion){"may say which badges are revoked", AS_A_SWITCH};
    if (topic == TOPIC_LIMIT && count_filled(survey, column))
        suspicion.cause = "may limit access";
    else if (is_open)
        suspicion.cause = suspect_by_cells(survey, options, column);
    if (!suspicion.cause && options->is_sync && topic != TOPIC_PERSON && contents->has_dates)
        suspicion.cause = "holds dates";
    if (!suspicion.cause && options->is_sync && topic != TOPIC_PERSON &&
        contents->holds == HOLDS_YES_OR_NO)
        suspicion.cause = "holds yes and no";
    return suspicion;
}

/* All such columns are named at once, as an export of a membership system may have many. */
gboolean unused_check(Import *import, const Place *place, const Survey *survey)
{
    gboolean is_safe = TRUE;

    /* A row with cells beyond the header is refused by itself. */
    for (int column = 0; column < MIN(survey->count, (int)survey->layout->width); column++) {
        Suspicion suspicion = survey_is_free(survey, column)
                                  ? suspect(survey, &import->options, column)
                                  : (Suspicion){0};

        if (!suspicion.cause)
            continue;

        g_autofree char *name = layout_name(survey->layout, survey->sheet, column);
        g_autofree char *option = layout_ignore_option(survey->layout, survey->sheet, column);

        import_complain(import, place,
                        g_error_new(RFID_ERROR, RFID_ERROR_FAILED,
                                    "%s %s, and would not be used. To use it, %s. Only if it does "
                                    "not affect who may enter, give %s",
                                    name, suspicion.cause, suspicion.cure, option));
        is_safe = FALSE;
    }
    return is_safe;
}
