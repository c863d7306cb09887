/* Where in a sheet the badges are: the separator, the header, and each column's role. */
#include "import/columns.h"

#include "common/error.h"
#include "import/guess.h"
#include "model/date.h"

#include <string.h>

#define TOP_ROWS 30 /* among which the header is */

Layout layout_new(void)
{
    Layout layout = {.header = -1, .width = SHEET_MAX_COLUMNS};

    for (Role role = 0; role < ROLE_NONE; role++)
        layout.columns[role] = -1;
    return layout;
}

Role layout_role(const Layout *layout, int column)
{
    Role role = 0;

    while (role < ROLE_NONE && layout->columns[role] != column)
        role++;
    return role;
}

char *columns_name(const Sheet *sheet, const Layout *layout, int column)
{
    const char *heading = layout->header < 0 ? "" : sheet_cell(sheet, layout->header, column);

    return *heading ? g_strdup_printf("\"%s\"", heading) : g_strdup_printf("column %d", column + 1);
}

char *columns_option(const Sheet *sheet, const Layout *layout)
{
    GString *words = g_string_new(NULL);

    for (int column = 0; column < (int)sheet->filled; column++)
        g_string_append_printf(words, "%s%s", column ? "," : "",
                               role_words[layout_role(layout, column)]);
    return g_string_free(words, FALSE);
}

static gboolean has_number(const Sheet *sheet, guint row, gboolean long_only)
{
    for (int column = 0; column < (int)sheet_row(sheet, row)->filled; column++)
        if (guess_is_number(sheet_cell(sheet, row, column), long_only))
            return TRUE;
    return FALSE;
}

static guint count_headings(const Sheet *sheet, guint row)
{
    guint count = 0;
    guint rank = 0;

    for (int column = 0; column < (int)sheet_row(sheet, row)->filled; column++)
        count += role_of_heading(sheet_cell(sheet, row, column), &rank) != ROLE_NONE;
    return count;
}

/* Every row with a number counts for a separator, and every heading that is known. */
static guint score(const char *text, char separator)
{
    g_autoptr(Sheet) top = sheet_new();
    guint points = 0;

    sheet_read(top, text, separator, TOP_ROWS, NULL);
    for (guint row = 0; row < top->rows->len; row++)
        points +=
            has_number(top, row, TRUE) ? 2 : count_headings(top, row) + has_number(top, row, FALSE);
    return points;
}

/* In a tie the comma loses, as a number can hold one: 111,27706. */
Sheet *columns_read_sheet(const char *text, GError **error)
{
    g_autoptr(Sheet) sheet = sheet_new();
    char separator = '\n';
    guint best = 0;

    if (g_str_has_prefix(text, "sep=") && text[4] && strchr(",;|\t", text[4]) && text[5] == '\n') {
        separator = text[4]; /* Excel's way to name it */
        text += strlen("sep=;");
    } else {
        for (const char *each = "\n\t;|,"; *each; each++) {
            guint points = score(text, *each);

            separator = points > best ? *each : separator;
            best = MAX(best, points);
        }
    }
    return sheet_read(sheet, text, separator, G_MAXUINT, error) ? g_steal_pointer(&sheet) : NULL;
}

/*
 * The row with the most known headings above the first long number; of equals the last, as a title
 * may be "Badges". Below a number it needs two: a name that has no card may be "Key".
 */
static int find_header(const Sheet *sheet)
{
    gboolean below_number = FALSE;
    int header = -1;
    guint best = 0;

    for (guint row = 0; row < MIN(sheet->rows->len, TOP_ROWS); row++) {
        if (has_number(sheet, row, TRUE)) {
            if (header >= 0)
                break;
            below_number = TRUE;
            continue;
        }

        guint count = count_headings(sheet, row);
        gboolean has_short_number = has_number(sheet, row, FALSE);

        if (count >= MAX(best, below_number || has_short_number ? 2 : 1) &&
            (header < 0 || !sheet_rows_equal(sheet, header, row)) &&
            (sheet_row(sheet, row)->filled > 1 || sheet->filled == 1)) {
            header = (int)row;
            best = count;
        } else if (has_short_number && best > 1) {
            break;
        }
    }
    return header;
}

static gboolean take_headings(const Sheet *sheet, Layout *layout, GError **error)
{
    guint ranks[ROLE_NONE + 1] = {0};
    int rivals[ROLE_NONE] = {0};

    for (int column = 0; column < (int)sheet_row(sheet, layout->header)->filled; column++) {
        guint rank = 0;
        Role role = role_of_heading(sheet_cell(sheet, layout->header, column), &rank);

        if (role == ROLE_NONE || rank < ranks[role])
            continue;
        rivals[role] = rank == ranks[role] && role != ROLE_NAME ? column : 0;
        layout->columns[role] = rank > ranks[role] ? column : layout->columns[role];
        ranks[role] = rank;
    }
    for (Role role = 0; role < ROLE_NONE; role++) {
        g_autofree char *option = rivals[role] ? columns_option(sheet, layout) : NULL;

        if (option)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "Both \"%s\" and \"%s\" could be the column for %s; rename one, or "
                             "take the first with --columns %s",
                             sheet_cell(sheet, layout->header, layout->columns[role]),
                             sheet_cell(sheet, layout->header, rivals[role]), role_words[role],
                             option);
    }
    /* An "ID" of 1, 2, 3 beside a column of long numbers is not the badge's. */
    if (ranks[ROLE_NUMBER] && ranks[ROLE_NUMBER] <= RANK_VAGUE && !ranks[ROLE_FACILITY] &&
        sheet->filled > 1 &&
        guess_column(sheet, layout->first_row, layout->columns[ROLE_NUMBER], NULL) ==
            HOLDS_SHORT_NUMBERS)
        for (int column = 0; column < (int)sheet->filled; column++)
            if (layout_role(layout, column) == ROLE_NONE &&
                guess_column(sheet, layout->first_row, column, NULL) == HOLDS_LONG_NUMBERS)
                layout->columns[ROLE_NUMBER] = -1;
    return TRUE;
}

static gboolean take_given(const char *given, Layout *layout, GError **error)
{
    g_auto(GStrv) words = g_strsplit(given, ",", SHEET_MAX_COLUMNS);
    g_autofree char *known = g_strjoinv(" ", (char **)role_words);
    int column = 0;

    for (; words[column]; column++) {
        Role role = 0;

        g_strstrip(words[column]);
        while (role_words[role] && g_ascii_strcasecmp(role_words[role], words[column]) != 0)
            role++;
        if (role > ROLE_NONE || (role < ROLE_NONE && layout->columns[role] >= 0))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "--columns takes each of these once, and not \"%s\": %s",
                             words[column], known);
        if (role < ROLE_NONE)
            layout->columns[role] = column;
    }
    layout->width = layout->header < 0 ? (guint)column : MAX(layout->width, (guint)column);
    return layout->columns[ROLE_NUMBER] >= 0 ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "--columns must say which is the number, as in --columns name,number");
}

/* A number with a typing mistake in it must be refused, and not passed over as a title. */
static gboolean is_mostly_digits(const char *cell)
{
    gsize digits = 0;

    for (const char *at = cell; *at; at++)
        digits += g_ascii_isdigit(*at);
    return digits > strlen("2000") && 3 * digits >= 2 * strlen(cell) && !date_is_likely(cell);
}

/* Below a title, or a header that is in no language we know. */
static guint first_with_number(const Sheet *sheet)
{
    guint top = MIN(sheet->rows->len, TOP_ROWS);

    for (guint row = 0; row < top; row++)
        if (has_number(sheet, row, sheet_row(sheet, row)->filled == 1 && sheet->filled > 1))
            return row;
    return 0;
}

static gboolean check_rest(const Sheet *sheet, gboolean is_given, Layout *layout, GError **error)
{
    for (guint row = 0; row < layout->first_row; row++) {
        const char *cell = sheet_cell(sheet, row, layout->columns[ROLE_NUMBER]);

        if (layout->header >= 0 && guess_is_number(cell, TRUE))
            return rfid_fail(
                error, RFID_ERROR_FAILED,
                "Row %u has the number %s above the header; move the header to the top",
                sheet_row(sheet, row)->number, cell);
        if (layout->header < 0 && is_mostly_digits(cell))
            layout->first_row = row;
    }
    for (int column = 0;
         !is_given && layout->columns[ROLE_STATUS] < 0 && column < (int)sheet->filled; column++) {
        if (layout_role(layout, column) == ROLE_NONE &&
            guess_column(sheet, layout->first_row, column, NULL) == HOLDS_STATUS) {
            g_autofree char *name = columns_name(sheet, layout, column);
            g_autofree char *option = columns_option(sheet, layout);

            return rfid_fail(error, RFID_ERROR_FAILED,
                             "%s may say which badges are revoked; head it \"Status\" if it does, "
                             "or else give --columns %s",
                             name, option);
        }
    }
    return TRUE;
}

gboolean columns_find(const Sheet *sheet, const char *given, const char *const *doors,
                      Layout *layout, GError **error)
{
    *layout = layout_new();
    if (!sheet->rows->len)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file is empty");
    layout->header = find_header(sheet);
    layout->first_row = layout->header < 0 ? first_with_number(sheet) : (guint)layout->header + 1;
    if (layout->header >= 0)
        layout->width = sheet_row(sheet, layout->header)->width;
    if (given ? !take_given(given, layout, error)
              : layout->header >= 0 && !take_headings(sheet, layout, error))
        return FALSE;
    if (layout->columns[ROLE_NUMBER] < 0 && layout->first_row == sheet->rows->len)
        return rfid_fail(error, RFID_ERROR_FAILED, "The file has a header and no badges");
    return (layout->columns[ROLE_NUMBER] >= 0 || guess_roles(sheet, doors, layout, error)) &&
           check_rest(sheet, given != NULL, layout, error);
}
