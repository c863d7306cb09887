/* Reads an .xlsx workbook: which sheets it has, and in which parts they are. */
#include "import/workbook/xlsx.h"

#include "import/workbook/xlsx-sheet.h"
#include "import/workbook/xml.h"

#define WORKBOOK "xl/workbook.xml"
#define RELATIONS "xl/_rels/workbook.xml.rels"

typedef struct {
    GHashTable *parts;
    GHashTable *sheets; /* a sheet's part by the ID of its relation, until it is read */
    GHashTable *linked; /* the parts that have a relation */
    XlsxShared *shared;
    Grid *grid;
} Book;

static const GString *find_target(const Book *book, const Element *relation)
{
    g_autofree char *target = g_ascii_strdown(xml_attribute(relation, "Target"), -1);
    g_autofree char *path = g_canonicalize_filename(target, "/xl");

    return g_hash_table_lookup(book->parts, path + 1);
}

/* A part may be linked only once, or a small file could have it parsed any number of times. */
static gboolean on_relation(gpointer data, const Element *element, GError **error)
{
    Book *book = data;
    const char *type = xml_attribute(element, "Type");
    gboolean is_strings = g_str_has_suffix(type, "/sharedStrings");
    gboolean is_styles = g_str_has_suffix(type, "/styles");

    if (!is_strings && !is_styles && !g_str_has_suffix(type, "/worksheet"))
        return TRUE;

    const GString *part = find_target(book, element);

    if (!part || !g_hash_table_add(book->linked, (gpointer)part))
        return xml_fail_damaged(error);
    if (is_strings)
        return xlsx_shared_read_strings(book->shared, part, error);
    if (is_styles)
        return xlsx_shared_read_styles(book->shared, part, error);
    g_hash_table_insert(book->sheets, g_strdup(xml_attribute(element, "Id")), (gpointer)part);
    return TRUE;
}

static gboolean on_workbook(gpointer data, const Element *element, GError **error)
{
    Book *book = data;

    if (g_str_equal(element->name, "workbookPr") && *xml_attribute(element, "date1904"))
        book->shared->counts_from_1904 = xlsx_is_true(xml_attribute(element, "date1904"));
    if (!g_str_equal(element->name, "sheet"))
        return TRUE;

    /* A sheet that is only a chart has no such part. */
    const GString *part = g_hash_table_lookup(book->sheets, xml_attribute(element, "id"));
    const char *state = xml_attribute(element, "state");

    g_hash_table_remove(book->sheets, xml_attribute(element, "id"));
    return !part || (grid_begin_tab(book->grid, xml_attribute(element, "name"),
                                    *state && !g_str_equal(state, "visible"), error) &&
                     xlsx_sheet_read(part, book->shared, book->grid, error));
}

gboolean xlsx_is(GHashTable *parts)
{
    return g_hash_table_contains(parts, WORKBOOK);
}

gboolean xlsx_read(GHashTable *parts, Grid *grid, GError **error)
{
    g_autoptr(GHashTable) sheets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) linked = g_hash_table_new(NULL, NULL);
    g_autoptr(XlsxShared) shared = xlsx_shared_new();
    Book book = {parts, sheets, linked, shared, grid};

    return xml_parse(g_hash_table_lookup(parts, RELATIONS), &(XmlHandlers){.start = on_relation},
                     &book, error) &&
           xml_parse(g_hash_table_lookup(parts, WORKBOOK), &(XmlHandlers){.start = on_workbook},
                     &book, error);
}
