/* Rows of trimmed cells, and their reading from CSV. Empty rows are left out. */
#pragma once

#include <glib.h>

#define SHEET_MAX_ROWS 250000
#define SHEET_MAX_COLUMNS 256

typedef struct {
    guint number; /* as a spreadsheet would show it */
    guint width;  /* with the empty cells at its end */
    guint filled; /* without them */
    guint first;
} SheetRow;

typedef struct {
    GArray *rows;
    guint filled;              /* the most of any row */
    gboolean is_text;          /* it was read from CSV, in which a row can lack cells */
    gboolean lacks_last_break; /* no line break follows the last row */
    gboolean ends_in_cell;     /* and no closing quote either */
    GString *texts;
    GArray *cells;
    SheetRow next;
    gboolean is_next_struck;
} Sheet;

Sheet *sheet_new(void);
void sheet_free(Sheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sheet, sheet_free)

/* A huge text is cut, and then is valid as no field of a badge. */
void sheet_add_cell(Sheet *sheet, const char *text);

/* Marks the cell that is added next as shown struck through. */
void sheet_strike_next_cell(Sheet *sheet);
gboolean sheet_is_struck(const Sheet *sheet, guint row, int column);

/* The error for a row with too many columns. Returns FALSE. */
gboolean sheet_fail_too_wide(guint row_number, GError **error);

/* Fails past a limit. */
gboolean sheet_end_row(Sheet *sheet, GError **error);

/* Reads CSV. With the separator '\n' there is one column. */
Sheet *sheet_read(const char *text, char separator, GError **error);

/* Reads the first rows, as far as they can be read. Never NULL. */
Sheet *sheet_read_top(const char *text, char separator, guint count);

const SheetRow *sheet_row(const Sheet *sheet, guint row);

/* Empty for a column that the row does not have, -1 included. */
const char *sheet_cell(const Sheet *sheet, guint row, int column);

gboolean sheet_rows_equal(const Sheet *sheet, guint one, guint other);
