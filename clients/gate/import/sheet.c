/* Rows of trimmed cells, and their reading from CSV. */
#include "import/sheet.h"

#include "common/error.h"
#include "model/badge.h"

#include <string.h>

#define STRUCK (1U << 31)   /* a flag beside the offset of a cell's text */
#define MAX_CELL_BYTES 5000 /* enough for the names of all doors */

Sheet *sheet_new(void)
{
    Sheet *sheet = g_new0(Sheet, 1);

    sheet->rows = g_array_new(FALSE, FALSE, sizeof(SheetRow));
    sheet->cells = g_array_new(FALSE, FALSE, sizeof(guint));
    sheet->texts = g_string_new_len("", 1); /* the text of all empty cells */
    sheet->next.number = 1;
    return sheet;
}

void sheet_free(Sheet *sheet)
{
    g_array_unref(sheet->rows);
    g_array_unref(sheet->cells);
    g_string_free(sheet->texts, TRUE);
    g_free(sheet);
}

static gboolean is_trimmed_ascii(const char *text)
{
    const char *at = text;

    while (g_ascii_isprint(*at))
        at++;
    return !*at && (at == text || (*text != ' ' && at[-1] != ' '));
}

void sheet_add_cell(Sheet *sheet, const char *text)
{
    g_autofree char *cut = strnlen(text, MAX_CELL_BYTES) == MAX_CELL_BYTES
                               ? g_strdup_printf("%.*s\u2026", MAX_CELL_BYTES, text)
                               : NULL;
    g_autofree char *trimmed = cut || !is_trimmed_ascii(text) ? badge_trim(cut ? cut : text) : NULL;
    guint offset = 0;

    text = trimmed ? trimmed : text;
    sheet->next.width++;
    if (*text)
        sheet->next.filled = sheet->next.width;
    if (sheet->next.width > SHEET_MAX_COLUMNS)
        return;
    if (*text) {
        offset = sheet->texts->len;
        g_string_append_len(sheet->texts, text, (gssize)strlen(text) + 1);
    }
    offset |= sheet->is_next_struck ? STRUCK : 0;
    sheet->is_next_struck = FALSE;
    g_array_append_val(sheet->cells, offset);
}

void sheet_strike_next_cell(Sheet *sheet)
{
    sheet->is_next_struck = TRUE;
}

gboolean sheet_fail_too_wide(guint row_number, GError **error)
{
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "Row %u has more than %d columns, which is the limit; save only the columns "
                     "that describe the badges",
                     row_number, SHEET_MAX_COLUMNS);
}

gboolean sheet_end_row(Sheet *sheet, GError **error)
{
    SheetRow row = sheet->next;

    if (row.filled > SHEET_MAX_COLUMNS)
        return sheet_fail_too_wide(row.number, error);
    if (row.filled && sheet->rows->len == SHEET_MAX_ROWS)
        return rfid_fail(error, RFID_ERROR_FAILED, "The list has more than %d rows; split it",
                         SHEET_MAX_ROWS);
    if (row.filled)
        g_array_append_val(sheet->rows, row);
    sheet->filled = MAX(sheet->filled, row.filled);
    g_array_set_size(sheet->cells, row.first + row.filled);
    sheet->next = (SheetRow){.number = row.number + 1, .first = sheet->cells->len};
    return TRUE;
}

/* Returns what follows the closing quote, or NULL where there is none. */
static const char *take_quoted(const char *at, GString *cell)
{
    for (const char *quote; (quote = strchr(at, '"')); at = quote + 2) {
        g_string_append_len(cell, at, quote - at);
        if (quote[1] != '"')
            return quote + 1;
        g_string_append_c(cell, '"');
    }
    return NULL;
}

/* A cell such as "Ace" Smith only starts with a quote, and is taken as it stands. */
static const char *take_cell(const char *at, const char *ends, GString *cell)
{
    const char *start = at + strspn(at, " ");

    g_string_truncate(cell, 0);
    if (*start == '"') {
        const char *after = take_quoted(start + 1, cell);

        if (!after)
            return NULL;
        after += strspn(after, " ");
        if (strchr(ends, *after))
            return after;
        if (strchr(cell->str, '\n'))
            return NULL;
        g_string_truncate(cell, 0);
    }
    g_string_append_len(cell, at, (gssize)strcspn(at, ends));
    return at + cell->len;
}

/* In a sample of the top, columns past the limit are dropped, so that the separator is still found.
 */
static gboolean read_rows(Sheet *sheet, const char *text, char separator, guint top, GError **error)
{
    const char ends[] = {separator, '\n', '\0'};
    g_autoptr(GString) cell = g_string_new(NULL);

    sheet->is_text = TRUE;
    for (const char *at = text; !top || sheet->rows->len < top; at++) {
        if (!(at = take_cell(at, ends, cell)))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "Row %u opens a quote that is not closed; close it or take it out",
                             sheet->next.number);
        if (!top || sheet->next.width < SHEET_MAX_COLUMNS)
            sheet_add_cell(sheet, cell->str);
        sheet->lacks_last_break = !*at && sheet->next.filled;
        sheet->ends_in_cell = sheet->lacks_last_break && at[-1] != '"';
        if ((!*at || *at == '\n') && !sheet_end_row(sheet, error))
            return FALSE;
        if (!*at)
            break;
    }
    return TRUE;
}

Sheet *sheet_read(const char *text, char separator, GError **error)
{
    g_autoptr(Sheet) sheet = sheet_new();

    return read_rows(sheet, text, separator, 0, error) ? g_steal_pointer(&sheet) : NULL;
}

Sheet *sheet_read_top(const char *text, char separator, guint count)
{
    Sheet *sheet = sheet_new();

    read_rows(sheet, text, separator, count, NULL);
    return sheet;
}

const SheetRow *sheet_row(const Sheet *sheet, guint row)
{
    return &g_array_index(sheet->rows, SheetRow, row);
}

static guint cell_entry(const Sheet *sheet, guint row, int column)
{
    const SheetRow *cells = sheet_row(sheet, row);

    return (guint)column < cells->filled ? g_array_index(sheet->cells, guint, cells->first + column)
                                         : 0;
}

const char *sheet_cell(const Sheet *sheet, guint row, int column)
{
    return sheet->texts->str + (cell_entry(sheet, row, column) & ~STRUCK);
}

gboolean sheet_is_struck(const Sheet *sheet, guint row, int column)
{
    return (cell_entry(sheet, row, column) & STRUCK) != 0;
}

gboolean sheet_rows_equal(const Sheet *sheet, guint one, guint other)
{
    guint filled = MAX(sheet_row(sheet, one)->filled, sheet_row(sheet, other)->filled);

    for (guint column = 0; column < filled; column++)
        if (!g_str_equal(sheet_cell(sheet, one, column), sheet_cell(sheet, other, column)))
            return FALSE;
    return TRUE;
}
