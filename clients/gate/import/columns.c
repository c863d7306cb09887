/* Decides what each column of a sheet is for. */
#include "import/columns.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "import/answers.h"
#include "import/card-columns.h"
#include "import/guess.h"
#include "import/unused.h"
#include "model/date.h"

#include <string.h>

static gboolean has_heading(const Survey *survey, int column, const char *wanted)
{
    g_autofree char *heading =
        g_utf8_casefold(layout_heading(survey->layout, survey->sheet, column), -1);
    g_autofree char *trimmed = badge_trim(wanted);
    g_autofree char *folded = g_utf8_casefold(trimmed, -1);

    return *heading && g_str_equal(heading, folded);
}

/* A column is named by its heading, or else by its number. */
static void take_ignored(Import *import, const Place *place, Survey *survey)
{
    for (const char *const *each = import->options.ignored; each && *each; each++) {
        gboolean is_found = FALSE;
        guint64 number = 0;

        for (int column = 0; column < survey->count; column++)
            if (has_heading(survey, column, *each))
                is_found = survey->layout->is_ignored[column] = TRUE;
        if (!is_found && g_ascii_string_to_unsigned(*each, 10, 1, survey->count, &number, NULL))
            is_found = survey->layout->is_ignored[number - 1] = TRUE;
        if (!is_found)
            import_tell(import->warnings, "%s has no column \"%s\" to ignore.", place->file,
                        rfid_excerpt(*each).text);
    }
}

/* "OK", "ON" and "NO" are also parts of addresses. */
static gboolean has_status_word(const Survey *survey, int column)
{
    for (guint row = survey->layout->first_row; row < survey->sheet->rows->len; row++) {
        const char *cell = sheet_cell(survey->sheet, row, column);

        if (strlen(cell) != 2 && answer_read(cell) != ANSWER_NONE)
            return TRUE;
    }
    return FALSE;
}

/* Whether the cells are, at least in part, what the role needs. */
static gboolean suits(Role role, const Contents *contents)
{
    guint answers = contents->counts[HOLDS_YES_OR_NO] + contents->counts[HOLDS_STATUS];

    if (contents->holds == HOLDS_NOTHING)
        return TRUE;
    if (role == ROLE_DOOR || role >= ROLE_STATUS)
        return answers > 0;
    return role != ROLE_SCHEDULE ||
           (contents->holds != HOLDS_SHORT_NUMBERS && contents->holds != HOLDS_YES_OR_NO);
}

/* "Last" may be a mistyped "Lost", or the cells may be under the wrong headings. */
static gboolean is_false_name(const Survey *survey, int column, Role role)
{
    Holds holds = survey->contents[column].holds;

    return role >= ROLE_NAME && role <= ROLE_LAST_NAME &&
           (holds == HOLDS_DATES || holds == HOLDS_YES_OR_NO) &&
           (role == ROLE_LAST_NAME ||
            strlen(sheet_cell(survey->sheet, survey->layout->first_row, column)) > 1);
}

/* The role that a column's heading and cells agree on. */
static Role find_role(Survey *survey, int column)
{
    Heading *heading = &survey->headings[column];
    const Contents *contents = &survey->contents[column];
    Role role = heading->role;

    if (heading->door && (role == ROLE_NONE || contents->holds == HOLDS_YES_OR_NO))
        role = ROLE_DOOR;
    else if (role == ROLE_ACTIVE && contents->holds == HOLDS_DOORS)
        role = ROLE_DOORS;
    else if (role == ROLE_DOORS && contents->holds == HOLDS_YES_OR_NO)
        role = ROLE_ACTIVE;
    if (role == ROLE_STATUS && has_heading(survey, column, "state") &&
        !has_status_word(survey, column)) {
        heading->topic = TOPIC_PLAIN;
        return ROLE_NONE;
    }
    if (is_false_name(survey, column, role)) {
        heading->topic = TOPIC_LIMIT;
        return ROLE_NONE;
    }
    return role != ROLE_NUMBER && suits(role, contents) ? role : ROLE_NONE;
}

static void take_headings(Survey *survey)
{
    Layout *layout = survey->layout;

    for (int column = 0; column < survey->count; column++) {
        Role role = layout->is_ignored[column] ? ROLE_NONE : find_role(survey, column);
        int rival = role_repeats(role) ? -1 : layout_column(layout, role);

        if (rival >= 0 && survey->headings[rival].rank >= survey->headings[column].rank)
            continue;
        if (rival >= 0)
            layout->roles[rival] = ROLE_NONE;
        layout->roles[column] = role;
    }
}

static gboolean take_given(Survey *survey, const char *given, GError **error)
{
    g_auto(GStrv) words = g_strsplit(given, ",", SHEET_MAX_COLUMNS);
    g_autofree char *known = g_strjoinv(" ", (char **)role_words);
    Layout *layout = survey->layout;
    int column = 0;

    for (; words[column]; column++) {
        Role role = 0;

        g_strstrip(words[column]);
        while (role < ROLE_COUNT && g_ascii_strcasecmp(role_words[role], words[column]) != 0)
            role++;
        if (role == ROLE_COUNT)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "--columns does not know \"%s\"; use these words: %s",
                             rfid_excerpt(words[column]).text, known);
        if (!role_repeats(role) && layout_column(layout, role) >= 0)
            return rfid_fail(error, RFID_ERROR_FAILED, "--columns takes %s only once",
                             role_words[role]);
        if (role == ROLE_DOOR && !survey->headings[column].door)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "The heading of column %d is not the name of a door in gate.conf",
                             column + 1);
        layout->roles[column] = layout->is_ignored[column] ? ROLE_NONE : role;
    }
    /* This recognizes a postal "State" among the columns that are left. */
    for (int other = 0; other < survey->count; other++)
        find_role(survey, other);
    if (survey->sheet->is_text)
        layout->width = layout->header < 0 ? (guint)column : MAX(layout->width, (guint)column);
    return layout_column(layout, ROLE_NUMBER) >= 0 ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "--columns must say which column holds the badge number, as in --columns "
                     "name,number");
}

/* A number with a typing mistake in it must be refused, and not passed over as a title. */
static gboolean is_mostly_digits(const char *cell)
{
    gsize digits = 0;

    for (const char *at = cell; *at; at++)
        digits += g_ascii_isdigit(*at);
    return digits > strlen("2000") && 3 * digits >= 2 * strlen(cell) && !date_is_likely(cell);
}

static gboolean check_top_rows(const Sheet *sheet, Layout *layout, GError **error)
{
    for (guint row = 0; row < layout->first_row; row++) {
        const char *cell = sheet_cell(sheet, row, layout_column(layout, ROLE_NUMBER));

        if (layout->header >= 0 && contents_is_number(cell, TRUE))
            return rfid_fail(
                error, RFID_ERROR_FAILED,
                "Row %u has the number %s above the header; move the header to the top",
                sheet_row(sheet, row)->number, rfid_excerpt(cell).text);
        if (layout->header < 0 && is_mostly_digits(cell))
            layout->first_row = row;
    }
    return TRUE;
}

static gboolean find_roles(Survey *survey, const ImportOptions *options, GError **error)
{
    Layout *layout = survey->layout;

    if (options->columns)
        return take_given(survey, options->columns, error);
    take_headings(survey);
    if (!card_columns_choose(survey, options->notation != NULL, error))
        return FALSE;
    if (layout_column(layout, ROLE_NUMBER) >= 0)
        return TRUE;
    if (layout->first_row == survey->sheet->rows->len)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file has a header and no badges");
    return guess_roles(survey, error);
}

static void tell_of_columns(Import *import, const Source *source, const Survey *survey)
{
    const Layout *layout = &source->layout;
    g_autoptr(GString) taken = g_string_new(NULL);
    g_autoptr(GString) unused = g_string_new(NULL);
    guint above = layout->header < 0 ? layout->first_row : (guint)layout->header;

    for (int column = 0; column < survey->count; column++) {
        g_autofree char *name = layout_name(layout, source->sheet, column);
        Role role = layout->roles[column];

        if (role != ROLE_NONE)
            g_string_append_printf(taken, "%s%s = %s", taken->len ? ", " : "", role_words[role],
                                   name);
        else if (survey_is_free(survey, column) && survey->contents[column].holds != HOLDS_NOTHING)
            g_string_append_printf(unused, "%s%s%s", unused->len ? ", " : "", name,
                                   survey->contents[column].has_dates ? " (dates)" : "");
    }
    import_tell(import->readings, "%s: %s.", source->place.file, taken->str);
    if (unused->len)
        import_tell(import->warnings,
                    "Not used: %s. Name a column with --ignore to hide this warning.", unused->str);
    if (above)
        import_tell(import->readings, "The list starts at row %u.",
                    sheet_row(source->sheet, above)->number);
}

static void take_doors(Import *import, const Survey *survey)
{
    Layout *layout = survey->layout;

    for (int column = 0; column < survey->count; column++)
        if (layout->roles[column] == ROLE_DOOR)
            layout->doors[column] = survey->headings[column].door;
    for (const char *const *door = survey->doors; *door && layout_column(layout, ROLE_DOOR) >= 0;
         door++) {
        int column = 0;

        while (column < survey->count && layout->doors[column] != *door)
            column++;
        if (column == survey->count)
            import_tell(import->warnings,
                        "The list has columns for doors but no column for %s, so its badges do not "
                        "open that door.",
                        *door);
    }
}

gboolean columns_find(Import *import, Source *source)
{
    g_autofree Survey *survey = survey_new(source->sheet, import->options.doors, &source->layout);
    GError *error = NULL;

    take_ignored(import, &source->place, survey);
    if (!find_roles(survey, &import->options, &error) ||
        !check_top_rows(source->sheet, &source->layout, &error)) {
        import_complain(import, &source->place, error);
        return FALSE;
    }
    if (!unused_check(import, &source->place, survey))
        return FALSE;
    tell_of_columns(import, source, survey);
    take_doors(import, survey);
    return TRUE;
}
