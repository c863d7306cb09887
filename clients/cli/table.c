/* Rows of text in aligned columns. */
#include "table.h"

#define MAX_COLUMNS 10
#define GAP 2

typedef struct {
    char *text;
    Style style;
    guint column;
} Cell;

struct Table {
    const char *indent;
    GArray *cells;
    guint column;
    guint widths[MAX_COLUMNS];
};

static guint width_of(const char *text)
{
    guint width = 0;

    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        if (!g_unichar_iszerowidth(character))
            width += g_unichar_iswide(character) ? 2 : 1;
    }
    return width;
}

Table *table_new(const char *indent, const char *headings)
{
    Table *table = g_new0(Table, 1);
    g_auto(GStrv) words = g_strsplit(headings ? headings : "", " ", -1);

    table->indent = indent;
    table->cells = g_array_new(FALSE, FALSE, sizeof(Cell));
    for (char **word = words; *word; word++)
        table_cell(table, STYLE_BOLD, "%s", *word);
    table_end_row(table);
    return table;
}

void table_free(Table *table)
{
    for (guint i = 0; i < table->cells->len; i++)
        g_free(g_array_index(table->cells, Cell, i).text);
    g_array_unref(table->cells);
    g_free(table);
}

void table_cell(Table *table, Style style, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    Cell cell = {g_utf8_make_valid(text, -1), style, table->column++};

    g_assert(cell.column < MAX_COLUMNS);
    table->widths[cell.column] = MAX(table->widths[cell.column], width_of(cell.text));
    g_array_append_val(table->cells, cell);
}

void table_end_row(Table *table)
{
    table->column = 0;
}

void table_pair(Table *table, const char *label, const char *value)
{
    if (!value || !*value)
        return;
    table_cell(table, STYLE_DIM, "%s", label);
    table_cell(table, STYLE_PLAIN, "%s", value);
    table_end_row(table);
}

void table_print(const Table *table)
{
    g_autoptr(GString) line = g_string_new(table->indent);
    const Cell *cells = (const Cell *)(gpointer)table->cells->data;
    guint padding = 0;

    for (guint i = 0; i < table->cells->len; i++) {
        if (*cells[i].text) {
            g_string_append_printf(line, "%*s", (int)padding, "");
            output_append(line, cells[i].style, cells[i].text);
            padding = 0;
        }
        padding += table->widths[cells[i].column] - width_of(cells[i].text) + GAP;
        if (i + 1 == table->cells->len || cells[i + 1].column == 0) {
            say_styled(line);
            g_string_assign(line, table->indent);
            padding = 0;
        }
    }
}
