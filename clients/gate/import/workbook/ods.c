/* Reads an .ods workbook from its unpacked parts. */
#include "import/workbook/ods.h"

#include "import/workbook/cell-format.h"
#include "import/workbook/xml.h"

#include <string.h>

#define CONTENT "content.xml"
#define MAX_COLUMN (1U << 20)
#define MAX_STYLES 100000

typedef struct {
    Grid *grid;
    char *style;        /* the one that is being defined */
    GHashTable *hidden; /* the names of the styles that hide a sheet */
    GHashTable *struck; /* and of those that strike text through */
    gboolean are_columns_struck[SHEET_MAX_COLUMNS];
    guint skipped_depth; /* inside a comment or a drawing */
    guint rows;          /* how often the current row repeats */
    guint column;
    /* The current cell. */
    gboolean is_in_cell, has_formula;
    guint paragraph_depth, columns;
    GridCell cell;
    GString *type, *value, *shown;
} Content;

static gboolean is_cell(const char *name)
{
    return g_str_equal(name, "table-cell") || g_str_equal(name, "covered-table-cell");
}

static gboolean read_style(Content *content, const Element *element, GError **error)
{
    const char *line = xml_attribute(element, "text-line-through-style");

    if (g_str_equal(element->name, "style")) {
        g_free(content->style);
        content->style = g_strndup(xml_attribute(element, "name"), 100);
    } else if (content->style && g_str_equal(element->name, "table-properties") &&
               g_str_equal(xml_attribute(element, "display"), "false")) {
        g_hash_table_add(content->hidden, g_strdup(content->style));
    } else if (content->style && *line && !g_str_equal(line, "none")) {
        g_hash_table_add(content->struck, g_strdup(content->style));
    }
    return g_hash_table_size(content->hidden) + g_hash_table_size(content->struck) <= MAX_STYLES ||
           xml_fail_damaged(error);
}

/* A cell with no style of its own has that of its column. */
static void read_columns(Content *content, const Element *element)
{
    guint count = xml_number(element, "number-columns-repeated", 1);

    for (; count > 0 && content->column < SHEET_MAX_COLUMNS; count--)
        content->are_columns_struck[content->column++] = g_hash_table_contains(
            content->struck, xml_attribute(element, "default-cell-style-name"));
}

static gboolean begin_cell(Content *content, const Element *element, GError **error)
{
    const char *type = xml_attribute(element, "value-type");
    const char *style = xml_attribute(element, "style-name");
    const char *value_name = g_str_equal(type, "date")      ? "date-value"
                             : g_str_equal(type, "boolean") ? "boolean-value"
                                                            : "value";

    content->is_in_cell = TRUE;
    content->paragraph_depth = 0;
    content->has_formula = *xml_attribute(element, "formula") != '\0';
    content->columns = xml_number(element, "number-columns-repeated", 1);
    content->cell.rows = xml_number(element, "number-rows-spanned", 1);
    content->cell.is_struck = *style ? g_hash_table_contains(content->struck, style)
                                     : content->column < SHEET_MAX_COLUMNS &&
                                           content->are_columns_struck[content->column];
    g_string_assign(content->type, type);
    g_string_assign(content->value, xml_attribute(element, value_name));
    g_string_truncate(content->shown, 0);
    return content->columns <= MAX_COLUMN || xml_fail_damaged(error);
}

/* The digits from the first that is not a zero. */
static char *significant_digits(const char *text)
{
    GString *digits = g_string_new(NULL);

    for (; *text; text++)
        if (g_ascii_isdigit(*text) && (digits->len || *text != '0'))
            g_string_append_c(digits, *text);
    return g_string_free(digits, FALSE);
}

/* The text as shown has the format's zeros and marks. It is taken unless it has lost digits. */
static char *number_text(const Content *content)
{
    const char *shown = content->shown->str;
    CellFormat format = {.is_scientific = strstr(shown, "E+") != NULL};
    g_autofree char *exact = cell_format_apply(&format, content->value->str, FALSE);
    g_autofree char *exact_digits = significant_digits(exact);
    g_autofree char *shown_digits = significant_digits(shown);
    gboolean is_whole = !exact[strspn(exact, G_CSET_DIGITS)];
    gboolean has_thousands =
        is_whole && strlen(shown) > 4 && strchr(",. ", shown[strlen(shown) - 4]);

    return *exact_digits && !has_thousands && !shown[strspn(shown, G_CSET_DIGITS " ,.:/-")] &&
                   (is_whole ? g_str_equal : (GEqualFunc)g_str_has_prefix)(shown_digits,
                                                                           exact_digits)
               ? g_strdup(shown)
               : g_steal_pointer(&exact);
}

static char *cell_text(const Content *content)
{
    const char *type = content->type->str;

    if (g_str_equal(type, "date") && g_str_has_prefix(content->value->str, "1899-12-30"))
        return g_strdup("0");
    if (g_str_equal(type, "date") || g_str_equal(type, "boolean"))
        return g_strdup(content->value->str);
    if (g_str_equal(type, "float") && content->value->len)
        return number_text(content);
    return g_strdup(content->shown->str);
}

static gboolean end_cell(Content *content, GError **error)
{
    g_autofree char *text = cell_text(content);
    guint first = content->column;

    content->is_in_cell = FALSE;
    content->column = MIN(first + content->columns, MAX_COLUMN);
    /* A formula whose result is an empty text has an empty paragraph. */
    content->cell.text = content->has_formula && !*text ? GRID_NO_RESULT : text;
    for (guint column = first; *content->cell.text && column < content->column; column++)
        if (!grid_put(content->grid, column, &content->cell, error))
            return FALSE;
    return TRUE;
}

static void start_in_cell(Content *content, const Element *element)
{
    const char *name = element->name;

    if (!content->paragraph_depth && !g_str_equal(name, "p")) {
        content->skipped_depth = 1;
        return;
    }
    content->paragraph_depth++;
    content->has_formula = FALSE;
    content->cell.is_struck |=
        g_hash_table_contains(content->struck, xml_attribute(element, "style-name"));
    if (content->shown->len && (g_str_equal(name, "p") || g_str_equal(name, "s") ||
                                g_str_equal(name, "tab") || g_str_equal(name, "line-break")))
        g_string_append_c(content->shown, ' ');
}

static gboolean on_start(gpointer data, const Element *element, GError **error)
{
    Content *content = data;
    const char *name = element->name;

    if (content->skipped_depth || g_str_equal(name, "shapes") || g_str_equal(name, "dde-links") ||
        g_str_equal(name, "tracked-changes")) {
        content->skipped_depth++;
    } else if (content->is_in_cell) {
        start_in_cell(content, element);
    } else if (is_cell(name)) {
        return begin_cell(content, element, error);
    } else if (g_str_equal(name, "table-row")) {
        content->rows = xml_number(element, "number-rows-repeated", 1);
        content->column = 0;
    } else if (g_str_equal(name, "table-column")) {
        read_columns(content, element);
    } else if (g_str_equal(name, "table")) {
        content->column = 0;
        memset(content->are_columns_struck, 0, sizeof content->are_columns_struck);
        return grid_begin_tab(
            content->grid, xml_attribute(element, "name"),
            g_hash_table_contains(content->hidden, xml_attribute(element, "style-name")), error);
    } else {
        return read_style(content, element, error);
    }
    return TRUE;
}

static gboolean on_end(gpointer data, const char *name, GError **error)
{
    Content *content = data;

    if (content->skipped_depth)
        content->skipped_depth--;
    else if (content->paragraph_depth)
        content->paragraph_depth--;
    else if (content->is_in_cell)
        return end_cell(content, error);
    else if (g_str_equal(name, "table-row"))
        return grid_end_rows(content->grid, content->rows, error);
    return TRUE;
}

static void on_text(gpointer data, const char *text, gsize length)
{
    Content *content = data;

    if (content->paragraph_depth && !content->skipped_depth)
        g_string_append_len(content->shown, text, (gssize)length);
}

gboolean ods_is(GHashTable *parts)
{
    return g_hash_table_contains(parts, CONTENT);
}

gboolean ods_read(GHashTable *parts, Grid *grid, GError **error)
{
    g_autoptr(GHashTable) hidden = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) struck = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) type = g_string_new(NULL);
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GString) shown = g_string_new(NULL);
    Content content = {grid, NULL, hidden, struck, .type = type, .value = value, .shown = shown};
    gboolean is_read = xml_parse(g_hash_table_lookup(parts, CONTENT),
                                 &(XmlHandlers){on_start, on_end, on_text}, &content, error);

    g_free(content.style);
    return is_read;
}
