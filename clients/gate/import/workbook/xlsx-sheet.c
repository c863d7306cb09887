/* Reads the cells of one sheet of an .xlsx workbook. */
#include "import/workbook/xlsx-sheet.h"

#include <string.h>

#define MAX_COLUMN_LETTERS 3
#define MAX_ROW 0xFFFFFF

typedef struct {
    const XlsxShared *shared;
    Grid *grid;
    GHashTable *merged; /* how many rows a cell is merged over, by its place() */
    gboolean is_in_data;
    /* The current cell. */
    guint column;
    char type[sizeof "inlineStr"];
    XlsxStyle style;
    gboolean has_formula;
    XlsxText text;
} Cells;

/* Reads a reference such as "B12", and returns what follows it. Columns count from 0. */
static const char *read_reference(const char *at, guint *column, guint *row)
{
    char *end = NULL;
    guint number = 0;

    for (guint i = 0; i < MAX_COLUMN_LETTERS && g_ascii_isupper(*at); i++)
        number = number * 26 + (*at++ - 'A' + 1);

    guint64 value = g_ascii_strtoull(at, &end, 10);

    *column = number - 1;
    *row = MIN(value, MAX_ROW);
    return end;
}

static gpointer place(guint column, guint row)
{
    return GUINT_TO_POINTER(row * SHEET_MAX_COLUMNS + column);
}

static gboolean on_merge(gpointer data, const Element *element, GError **error)
{
    guint column = 0;
    guint row = 0;
    guint last_column = 0;
    guint last_row = 0;

    if (!g_str_equal(element->name, "mergeCell"))
        return TRUE;

    const char *rest = read_reference(xml_attribute(element, "ref"), &column, &row);

    read_reference(rest + (*rest == ':'), &last_column, &last_row);
    if (last_row > row && column < SHEET_MAX_COLUMNS)
        g_hash_table_insert(data, place(column, row), GUINT_TO_POINTER(last_row - row + 1));
    return TRUE;
}

static gboolean begin_row(Cells *cells, const Element *element, GError **error)
{
    guint current = grid_row(cells->grid);
    guint number = xml_number(element, "r", current);

    cells->column = 0;
    return number >= current ? grid_end_rows(cells->grid, number - current, error)
                             : xml_fail_damaged(error);
}

static gboolean begin_cell(Cells *cells, const Element *element, GError **error)
{
    const GArray *styles = cells->shared->styles;
    const char *reference = xml_attribute(element, "r");
    guint style = xml_number(element, "s", 0);
    guint next = cells->column;
    guint row = 0;

    if (*reference)
        read_reference(reference, &cells->column, &row);
    g_strlcpy(cells->type, xml_attribute(element, "t"), sizeof cells->type);
    cells->style = style < styles->len ? g_array_index(styles, XlsxStyle, style) : (XlsxStyle){0};
    cells->has_formula = FALSE;
    cells->text = (XlsxText){.text = g_string_truncate(cells->text.text, 0)};
    return (cells->column >= next && cells->column != G_MAXUINT) || xml_fail_damaged(error);
}

static gboolean end_cell(Cells *cells, GError **error)
{
    const GArray *strings = cells->shared->strings;
    const char *value = cells->text.text->str;
    guint column = cells->column++;
    g_autofree char *formatted = NULL;
    GridCell cell = {value, 1, cells->style.is_struck || cells->text.is_struck};
    guint64 index = 0;

    if (!*value) {
        /* A formula whose result is an empty text has the type "str". */
        cell.text = cells->has_formula && !g_str_equal(cells->type, "str") ? GRID_NO_RESULT : "";
    } else if (g_str_equal(cells->type, "s")) {
        if (!g_ascii_string_to_unsigned(value, 10, 0, G_MAXUINT, &index, NULL) ||
            index >= strings->len)
            return xml_fail_damaged(error);
        cell.text = g_array_index(strings, XlsxString, index).text;
        cell.is_struck |= g_array_index(strings, XlsxString, index).is_struck;
    } else if (g_str_equal(cells->type, "b")) {
        cell.text = xlsx_is_true(value) ? "TRUE" : "FALSE";
    } else if (!*cells->type || g_str_equal(cells->type, "n")) {
        cell.text = formatted =
            cell_format_apply(&cells->style.format, value, cells->shared->counts_from_1904);
    }
    cell.rows =
        GPOINTER_TO_UINT(g_hash_table_lookup(cells->merged, place(column, grid_row(cells->grid))));
    return grid_put(cells->grid, column, &cell, error);
}

static gboolean on_start(gpointer data, const Element *element, GError **error)
{
    Cells *cells = data;

    cells->is_in_data |= g_str_equal(element->name, "sheetData");
    if (!cells->is_in_data)
        return TRUE;
    if (g_str_equal(element->name, "c"))
        return begin_cell(cells, element, error);
    if (g_str_equal(element->name, "row"))
        return begin_row(cells, element, error);
    cells->has_formula |= g_str_equal(element->name, "f");
    xlsx_text_start(&cells->text, element);
    return TRUE;
}

static gboolean on_end(gpointer data, const char *name, GError **error)
{
    Cells *cells = data;

    cells->is_in_data &= !g_str_equal(name, "sheetData");
    if (!cells->is_in_data)
        return TRUE;
    xlsx_text_end(&cells->text, name);
    if (g_str_equal(name, "c"))
        return end_cell(cells, error);
    return !g_str_equal(name, "row") || grid_end_rows(cells->grid, 1, error);
}

static void on_text(gpointer data, const char *characters, gsize length)
{
    xlsx_text_add(&((Cells *)data)->text, characters, length);
}

gboolean xlsx_sheet_read(const GString *part, const XlsxShared *shared, Grid *grid, GError **error)
{
    g_autoptr(GHashTable) merged = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    Cells cells = {shared, grid, merged, .text = {.text = text}};

    /* Merged cells are listed after the rows, so they need a pass of their own. */
    if (strstr(part->str, "mergeCell") &&
        !xml_parse(part, &(XmlHandlers){.start = on_merge}, merged, error))
        return FALSE;
    return xml_parse(part, &(XmlHandlers){on_start, on_end, on_text}, &cells, error);
}
