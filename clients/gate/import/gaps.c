/* Finds rows that have lost cells, and a file that was cut off in its last row. */
#include "import/gaps.h"

#include "common/error.h"
#include "import/answers.h"

#include <string.h>

static guint row_at(const Gaps *gaps, guint index)
{
    return g_array_index(gaps->rows, guint, index);
}

static gboolean lacks_cells(const Gaps *gaps, guint row)
{
    return gaps->source->sheet->is_text && sheet_row(gaps->source->sheet, row)->width < gaps->width;
}

Gaps gaps_find(const Source *source, const GArray *rows)
{
    Gaps gaps = {source, rows, 0, 0};

    for (guint column = 0; column < SHEET_MAX_COLUMNS; column++)
        if (source->layout.roles[column] != ROLE_NONE)
            gaps.width = column + 1;
    if (source->layout.header >= 0)
        gaps.width = sheet_row(source->sheet, source->layout.header)->filled;
    for (guint i = 0; i < rows->len; i++)
        gaps.short_rows += lacks_cells(&gaps, row_at(&gaps, i));
    return gaps;
}

static gboolean is_mostly_filled(const Gaps *gaps, int column, guint except)
{
    guint filled = 0;
    guint empty = 0;

    for (guint i = 0; i < gaps->rows->len; i++)
        if (row_at(gaps, i) != except)
            ++*(*sheet_cell(gaps->source->sheet, row_at(gaps, i), column) ? &filled : &empty);
    return filled > empty;
}

/* What a cut shortens: a number as a whole, and the last digits of a date or of hours. */
static gsize tail_length(const char *cell, Role role)
{
    gsize length = strlen(cell);
    gsize digits = 0;

    while (digits < length && g_ascii_isdigit(cell[length - 1 - digits]))
        digits++;
    return role == ROLE_NUMBER ? length : digits;
}

static gboolean looks_unfinished(const Gaps *gaps, guint row, int column)
{
    const char *cell = sheet_cell(gaps->source->sheet, row, column);
    Role role = gaps->source->layout.roles[column];
    gboolean has_words = role == ROLE_DOOR || role >= ROLE_STATUS;
    gsize shortest = G_MAXSIZE;

    if (role != ROLE_NUMBER && role != ROLE_FACILITY && !role_limits(role))
        return FALSE;
    if (!*cell)
        return is_mostly_filled(gaps, column, row);
    /* A word such as "never" is refused anyway if it is cut, and fewer doors are safe. */
    if (role == ROLE_DOORS ||
        (!has_words && role != ROLE_SCHEDULE && !strpbrk(cell, G_CSET_DIGITS)))
        return FALSE;
    for (guint i = 0; i < gaps->rows->len; i++) {
        const char *other = sheet_cell(gaps->source->sheet, row_at(gaps, i), column);

        if (row_at(gaps, i) == row || !*other)
            continue;
        /* "on" of "on hold". */
        if (has_words && g_str_has_prefix(other, cell) && answer_read(other) != answer_read(cell))
            return TRUE;
        if (strpbrk(other, G_CSET_DIGITS) || role == ROLE_SCHEDULE)
            shortest = MIN(shortest, tail_length(other, role));
    }
    return !has_words && shortest != G_MAXSIZE && tail_length(cell, role) < shortest;
}

static gboolean ends_open(const Gaps *gaps, guint row)
{
    const Sheet *sheet = gaps->source->sheet;

    return sheet->ends_in_cell && row + 1 == sheet->rows->len;
}

gboolean gaps_check_end(const Gaps *gaps, guint last_row, GError **error)
{
    const Sheet *sheet = gaps->source->sheet;
    guint width = sheet_row(sheet, last_row)->width;

    if (!(sheet->lacks_last_break && lacks_cells(gaps, last_row)) &&
        !(ends_open(gaps, last_row) && width <= SHEET_MAX_COLUMNS &&
          looks_unfinished(gaps, last_row, (int)width - 1)))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "The file seems to be cut off in this row; save or copy it again. If you have "
                     "checked that the row is complete, end it with a line break");
}

/* A last cell with no line break after it may be cut off in ways that do not show. */
gboolean gaps_is_short(const Gaps *gaps, guint row)
{
    const SheetRow *cells = sheet_row(gaps->source->sheet, row);

    if (lacks_cells(gaps, row))
        return TRUE;
    if (!ends_open(gaps, row) || cells->width > SHEET_MAX_COLUMNS)
        return FALSE;

    Role last = gaps->source->layout.roles[cells->width - 1];

    return cells->filled < cells->width ? role_limits(last) : last == ROLE_SCHEDULE;
}

/* The next row has no card, and the two together have exactly the cells of one. */
gboolean gaps_check_split(const Gaps *gaps, guint index, GError **error)
{
    const Sheet *sheet = gaps->source->sheet;
    guint row = row_at(gaps, index);
    guint next_with_card = index + 1 < gaps->rows->len ? row_at(gaps, index + 1) : sheet->rows->len;

    if (gaps->short_rows != 1 || !lacks_cells(gaps, row) || next_with_card == row + 1)
        return TRUE;

    guint width = sheet_row(sheet, row)->width + sheet_row(sheet, row + 1)->width;

    /* The break is in place of a separator, or inside a cell. */
    return (width != gaps->width && width != gaps->width + 1) ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "The row seems to continue on the next line; join the two lines, or add the "
                     "missing separators if they are two rows");
}

gboolean gaps_check_new(const Gaps *gaps, guint row, GError **error)
{
    const Source *source = gaps->source;

    if (gaps->short_rows != 1 || !lacks_cells(gaps, row))
        return TRUE;
    for (guint column = sheet_row(source->sheet, row)->width; column < gaps->width; column++) {
        if (!role_limits(source->layout.roles[column]) || !is_mostly_filled(gaps, (int)column, row))
            continue;

        g_autofree char *name = layout_name(&source->layout, source->sheet, (int)column);

        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The row ends before %s, which the other rows fill, so it may be cut off. "
                         "If the badge has no such limit, add the missing separators",
                         name);
    }
    return TRUE;
}
