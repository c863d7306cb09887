/* The memory map, as "dump" and "show" print it. */
#include "image/map.h"

#include "table.h"

static Style access_style(const char *access)
{
    if (g_str_equal(access, "read-write"))
        return STYLE_PLAIN;
    return g_str_equal(access, "read-only") ? STYLE_DIM : STYLE_WARNING;
}

static void add_row(Table *table, const Image *image, guint number)
{
    const Page *page = &image->pages[number];
    gboolean shown = page->state != PAGE_PROTECTED;
    gboolean special = *page->role && !g_str_equal(page->role, "user");
    g_autofree char *hex = image_page_hex(image, number);
    g_autofree char *text = pages_text(page->data, PAGE_BYTES);

    table_cell(table, STYLE_DIM, "%4u", number);
    table_cell(table, page->state == PAGE_OK ? STYLE_PLAIN : STYLE_DIM, "%s",
               shown ? hex : "--------");
    table_cell(table, STYLE_PLAIN, "%s", page->state == PAGE_OK ? text : "");
    table_cell(table, special ? STYLE_BOLD : STYLE_PLAIN, "%s", page->role);
    table_cell(table, access_style(page->access), "%s", page->access);
    table_cell(table, STYLE_WARNING, "%s",
               page->state == PAGE_OK ? "" : page_state_names[page->state]);
    table_end_row(table);
}

void map_print(const Image *image)
{
    g_autoptr(Table) table =
        table_new("", *image->pages[0].role ? "PAGE HEX TEXT ROLE ACCESS" : "PAGE HEX TEXT");
    const char *type = image->type ? image->type : "Hitag";

    say("%s %s, %u page%s", *image->chip ? image->chip : type, image->id, image->count,
        image->count == 1 ? "" : "s");
    say("%s", "");
    for (guint number = 0; number < image->count; number++)
        add_row(table, image, number);
    table_print(table);
    if (*image->configuration)
        say("%s", "");
    for (char **sentence = image->configuration; *sentence; sentence++)
        say("%s", *sentence);
}
