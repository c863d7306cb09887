/* Rows of trimmed cells, and their reading from CSV. */
#include "import/sheet.h"

#include "common/error.h"
#include "model/badge.h"

#include <string.h>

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
    g_autofree char *trimmed = is_trimmed_ascii(text) ? NULL : badge_trim(text);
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
    g_array_append_val(sheet->cells, offset);
}

gboolean sheet_end_row(Sheet *sheet, GError **error)
{
    SheetRow row = sheet->next;

    if (row.filled > SHEET_MAX_COLUMNS)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Row %u has more than %d columns; save only those of the badges",
                         row.number, SHEET_MAX_COLUMNS);
    if (row.filled && sheet->rows->len == SHEET_MAX_ROWS)
        return rfid_fail(error, RFID_ERROR_FAILED, "It has more than %d rows; split it",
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

gboolean sheet_read(Sheet *sheet, const char *text, char separator, guint enough, GError **error)
{
    const char ends[] = {separator, '\n', '\0'};
    g_autoptr(GString) cell = g_string_new(NULL);

    for (const char *at = text; sheet->rows->len <= enough; at++) {
        if (!(at = take_cell(at, ends, cell)))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "Row %u opens a quote that is not closed; close it or take it out",
                             sheet->next.number);
        sheet_add_cell(sheet, cell->str);
        if ((!*at || *at == '\n') && !sheet_end_row(sheet, error))
            return FALSE;
        if (!*at)
            break;
    }
    return TRUE;
}

const SheetRow *sheet_row(const Sheet *sheet, guint row)
{
    return &g_array_index(sheet->rows, SheetRow, row);
}

const char *sheet_cell(const Sheet *sheet, guint row, int column)
{
    const SheetRow *cells = sheet_row(sheet, row);

    if ((guint)column >= cells->filled)
        return "";
    return sheet->texts->str + g_array_index(sheet->cells, guint, cells->first + column);
}

gboolean sheet_rows_equal(const Sheet *sheet, guint one, guint other)
{
    guint filled = MAX(sheet_row(sheet, one)->filled, sheet_row(sheet, other)->filled);

    for (guint column = 0; column < filled; column++)
        if (!g_str_equal(sheet_cell(sheet, one, column), sheet_cell(sheet, other, column)))
            return FALSE;
    return TRUE;
}
