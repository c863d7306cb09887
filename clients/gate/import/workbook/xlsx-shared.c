/* What the sheets of an .xlsx workbook share: its strings and its cell styles. */
#include "import/workbook/xlsx-shared.h"

#include <string.h>

#define MAX_STYLES 100000 /* Excel's own limit is 65,490 */

XlsxShared *xlsx_shared_new(void)
{
    XlsxShared shared = {g_array_new(FALSE, FALSE, sizeof(XlsxString)),
                         g_array_new(FALSE, FALSE, sizeof(XlsxStyle)), g_string_chunk_new(4096),
                         FALSE};

    return g_memdup2(&shared, sizeof shared);
}

void xlsx_shared_free(XlsxShared *shared)
{
    g_array_unref(shared->strings);
    g_array_unref(shared->styles);
    g_string_chunk_free(shared->texts);
    g_free(shared);
}

gboolean xlsx_is_true(const char *value)
{
    return g_str_equal(value, "1") || g_str_equal(value, "true");
}

static gboolean is_strike(const Element *element)
{
    return g_str_equal(element->name, "strike") &&
           (!*xml_attribute(element, "val") || xlsx_is_true(xml_attribute(element, "val")));
}

void xlsx_text_start(XlsxText *text, const Element *element)
{
    text->is_in_phonetics |= g_str_equal(element->name, "rPh");
    text->is_in_text = g_str_equal(element->name, "t") || g_str_equal(element->name, "v");
    text->is_struck |= is_strike(element);
}

void xlsx_text_end(XlsxText *text, const char *name)
{
    text->is_in_phonetics &= !g_str_equal(name, "rPh");
    text->is_in_text = FALSE;
}

/* Excel writes the carriage return of a line break as _x000D_. */
void xlsx_text_add(XlsxText *text, const char *characters, gsize length)
{
    static const char escape[] = "_x000D_";
    const char *end = characters + length;

    while (text->is_in_text && !text->is_in_phonetics && characters < end) {
        const char *found = g_strstr_len(characters, end - characters, escape);

        g_string_append_len(text->text, characters, (found ? found : end) - characters);
        characters = found ? found + strlen(escape) : end;
    }
}

typedef struct {
    XlsxShared *shared;
    XlsxText text;
} Strings;

static gboolean on_string_start(gpointer data, const Element *element, GError **error)
{
    xlsx_text_start(&((Strings *)data)->text, element);
    return TRUE;
}

static gboolean on_string_end(gpointer data, const char *name, GError **error)
{
    Strings *strings = data;
    XlsxText *text = &strings->text;

    xlsx_text_end(text, name);
    if (g_str_equal(name, "si")) {
        XlsxString string = {g_string_chunk_insert(strings->shared->texts, text->text->str),
                             text->is_struck};

        g_array_append_val(strings->shared->strings, string);
        *text = (XlsxText){.text = g_string_truncate(text->text, 0)};
    }
    return TRUE;
}

static void on_string_text(gpointer data, const char *characters, gsize length)
{
    xlsx_text_add(&((Strings *)data)->text, characters, length);
}

gboolean xlsx_shared_read_strings(XlsxShared *shared, const GString *part, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);

    return xml_parse(part, &(XmlHandlers){on_string_start, on_string_end, on_string_text},
                     &(Strings){shared, {.text = text}}, error);
}

typedef struct {
    XlsxShared *shared;
    GHashTable *formats;      /* a CellFormat by its ID */
    GByteArray *struck_fonts; /* a flag for each font */
    const char *section;      /* the list that is being read, or "" */
} Styles;

static void add_style(Styles *styles, const Element *element)
{
    guint id = xml_number(element, "numFmtId", 0);
    guint font = xml_number(element, "fontId", 0);
    const CellFormat *own = g_hash_table_lookup(styles->formats, GUINT_TO_POINTER(id));
    XlsxStyle style = {own ? *own : cell_format_built_in(id),
                       font < styles->struck_fonts->len && styles->struck_fonts->data[font]};

    g_array_append_val(styles->shared->styles, style);
}

static gboolean is_at(const Styles *styles, const Element *element, const char *section,
                      const char *name)
{
    return g_str_equal(styles->section, section) && g_str_equal(element->name, name);
}

static gboolean on_style_start(gpointer data, const Element *element, GError **error)
{
    static const char *const sections[] = {"numFmts", "fonts", "cellXfs"};
    Styles *styles = data;
    GByteArray *fonts = styles->struck_fonts;

    for (guint i = 0; i < G_N_ELEMENTS(sections); i++)
        if (g_str_equal(element->name, sections[i]))
            styles->section = sections[i];
    if (is_at(styles, element, "numFmts", "numFmt")) {
        CellFormat format = cell_format_parse(xml_attribute(element, "formatCode"));

        g_hash_table_insert(styles->formats, GUINT_TO_POINTER(xml_number(element, "numFmtId", 0)),
                            g_memdup2(&format, sizeof format));
    } else if (is_at(styles, element, "fonts", "font")) {
        g_byte_array_append(fonts, &(guint8){FALSE}, 1);
    } else if (is_at(styles, element, "fonts", "strike") && fonts->len) {
        fonts->data[fonts->len - 1] = is_strike(element);
    } else if (is_at(styles, element, "cellXfs", "xf")) {
        add_style(styles, element);
    }
    return styles->shared->styles->len + g_hash_table_size(styles->formats) <= MAX_STYLES ||
           xml_fail_damaged(error);
}

static gboolean on_style_end(gpointer data, const char *name, GError **error)
{
    Styles *styles = data;

    if (g_str_equal(name, styles->section))
        styles->section = "";
    return TRUE;
}

gboolean xlsx_shared_read_styles(XlsxShared *shared, const GString *part, GError **error)
{
    g_autoptr(GHashTable) formats = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GByteArray) fonts = g_byte_array_new();

    return xml_parse(part, &(XmlHandlers){on_style_start, on_style_end, NULL},
                     &(Styles){shared, formats, fonts, ""}, error);
}
