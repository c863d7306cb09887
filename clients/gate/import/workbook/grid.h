/* Collects the cells of a workbook into sheets, within a limit on their size. */
#pragma once

#include "import/sheet.h"

/* Stands for a formula that was saved without its result. No field of a badge accepts it. */
#define GRID_NO_RESULT "#FORMULA WITHOUT A RESULT!"

/* A workbook's sheet. */
typedef struct {
    char *name;
    gboolean is_hidden;
    Sheet *sheet;
} Tab;

typedef struct Grid Grid;

/* The limit is for the cells as text, as a few bytes of XML can repeat a cell many times. */
Grid *grid_new(guint mebibytes);
void grid_free(Grid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Grid, grid_free)

gboolean grid_begin_tab(Grid *grid, const char *name, gboolean is_hidden, GError **error);

typedef struct {
    const char *text;
    guint rows;         /* over which it is merged; each of them gets its text */
    gboolean is_struck; /* it is shown struck through */
} GridCell;

/* Sets a cell of the current row. Columns count from 0. */
gboolean grid_put(Grid *grid, guint column, const GridCell *cell, GError **error);

/* Adds the current row `count` times. */
gboolean grid_end_rows(Grid *grid, guint count, GError **error);

/* The number of the current row, from 1. */
guint grid_row(const Grid *grid);

/* The tabs that are not empty. */
GPtrArray *grid_tabs(Grid *grid);
