/* Collects the cells of a workbook into sheets, within a limit on their size. */
#include "import/workbook/grid.h"

#include "common/error.h"
#include "import/workbook/xml.h"

#include <string.h>

#define MAX_TABS 256
#define MAX_ROW_NUMBER (1U << 30)

struct Grid {
    GPtrArray *tabs;
    Sheet *sheet; /* of the last tab; NULL before the first */
    guint mebibytes;
    gsize size;
    char *cells[SHEET_MAX_COLUMNS];
    guint last_rows[SHEET_MAX_COLUMNS]; /* up to which each of those cells holds */
    gboolean are_struck[SHEET_MAX_COLUMNS];
    guint width;        /* beyond which all of them are NULL */
    gboolean has_cells; /* the current row has some of its own */
};

static void tab_free(gpointer data)
{
    Tab *tab = data;

    g_free(tab->name);
    sheet_free(tab->sheet);
    g_free(tab);
}

Grid *grid_new(guint mebibytes)
{
    Grid *grid = g_new0(Grid, 1);

    grid->tabs = g_ptr_array_new_with_free_func(tab_free);
    grid->mebibytes = mebibytes;
    return grid;
}

static void drop_cells_above(Grid *grid, guint row)
{
    guint width = 0;

    for (guint column = 0; column < grid->width; column++) {
        if (grid->last_rows[column] < row)
            g_clear_pointer(&grid->cells[column], g_free);
        width = grid->cells[column] ? column + 1 : width;
    }
    grid->width = width;
    grid->has_cells = FALSE;
}

void grid_free(Grid *grid)
{
    drop_cells_above(grid, G_MAXUINT);
    g_ptr_array_unref(grid->tabs);
    g_free(grid);
}

gboolean grid_begin_tab(Grid *grid, const char *name, gboolean is_hidden, GError **error)
{
    if (grid->tabs->len == MAX_TABS)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The workbook has more than %d sheets; save only the list's sheet",
                         MAX_TABS);

    Tab tab = {g_strdup(name), is_hidden, sheet_new()};

    drop_cells_above(grid, G_MAXUINT);
    g_ptr_array_add(grid->tabs, g_memdup2(&tab, sizeof tab));
    grid->sheet = tab.sheet;
    return TRUE;
}

guint grid_row(const Grid *grid)
{
    return grid->sheet ? grid->sheet->next.number : 1;
}

static gboolean charge(Grid *grid, gsize size, GError **error)
{
    return (grid->size += size) <= (gsize)grid->mebibytes << 20 ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "This workbook's cells hold over %u MiB, which is the limit; save only the "
                     "list's sheet",
                     grid->mebibytes);
}

gboolean grid_put(Grid *grid, guint column, const GridCell *cell, GError **error)
{
    if (!*cell->text)
        return TRUE;
    if (column >= SHEET_MAX_COLUMNS)
        return sheet_fail_too_wide(grid_row(grid), error);
    if (!charge(grid, strlen(cell->text), error))
        return FALSE;
    g_free(grid->cells[column]);
    grid->cells[column] = g_strdup(cell->text);
    grid->are_struck[column] = cell->is_struck;
    grid->last_rows[column] = grid_row(grid) + CLAMP(cell->rows, 1, MAX_ROW_NUMBER) - 1;
    grid->width = MAX(grid->width, column + 1);
    grid->has_cells = TRUE;
    return TRUE;
}

/* A cell was charged when it was put, so only its copies are charged here. */
static gboolean add_row(Grid *grid, gboolean is_copy, GError **error)
{
    for (guint column = 0; column < grid->width; column++) {
        const char *text = grid->cells[column] ? grid->cells[column] : "";
        gboolean is_merged = grid->last_rows[column] > grid_row(grid);

        if (!charge(grid, 1 + (is_copy || is_merged ? strlen(text) : 0), error))
            return FALSE;
        if (*text && grid->are_struck[column])
            sheet_strike_next_cell(grid->sheet);
        sheet_add_cell(grid->sheet, text);
    }
    return sheet_end_row(grid->sheet, error);
}

gboolean grid_end_rows(Grid *grid, guint count, GError **error)
{
    if (!grid->sheet || count > MAX_ROW_NUMBER - grid_row(grid))
        return xml_fail_damaged(error);
    for (guint i = 0; i < count && grid->has_cells; i++)
        if (!add_row(grid, i > 0, error))
            return FALSE;
    if (!grid->has_cells)
        grid->sheet->next.number += count;
    drop_cells_above(grid, grid_row(grid));
    return TRUE;
}

GPtrArray *grid_tabs(Grid *grid)
{
    for (guint i = grid->tabs->len; i-- > 0;)
        if (!((Tab *)grid->tabs->pdata[i])->sheet->rows->len)
            g_ptr_array_remove_index(grid->tabs, i);
    return g_ptr_array_ref(grid->tabs);
}
