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
    guint filled; /* the most of any row */
    GString *texts;
    GArray *cells;
    SheetRow next;
} Sheet;

Sheet *sheet_new(void);
void sheet_free(Sheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sheet, sheet_free)

void sheet_add_cell(Sheet *sheet, const char *text);

/* Fails past a limit. */
gboolean sheet_end_row(Sheet *sheet, GError **error);

/* Adds rows until there are more than `enough`. With the separator '\n' there is one column. */
gboolean sheet_read(Sheet *sheet, const char *text, char separator, guint enough, GError **error);

const SheetRow *sheet_row(const Sheet *sheet, guint row);

/* Empty for a column that the row does not have, -1 included. */
const char *sheet_cell(const Sheet *sheet, guint row, int column);

gboolean sheet_rows_equal(const Sheet *sheet, guint one, guint other);
