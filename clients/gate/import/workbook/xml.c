/* Parses a workbook's XML part with GLib. */
#include "import/workbook/xml.h"

#include "common/error.h"

#include <string.h>

#define MAX_DEPTH 64
#define UTF8_MARK "\xEF\xBB\xBF"

typedef struct {
    const XmlHandlers *handlers;
    gpointer data;
    guint depth;
} Parse;

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');

    return colon ? colon + 1 : name;
}

gboolean xml_fail_damaged(GError **error)
{
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "This workbook's contents are damaged or encrypted; save it again with no "
                     "password, or save it as CSV");
}

static void on_start(GMarkupParseContext *context, const char *name, const char **names,
                     const char **values, gpointer data, GError **error)
{
    Parse *parse = data;

    if (++parse->depth > MAX_DEPTH)
        xml_fail_damaged(error);
    else
        parse->handlers->start(parse->data, &(Element){without_prefix(name), names, values}, error);
}

static void on_end(GMarkupParseContext *context, const char *name, gpointer data, GError **error)
{
    Parse *parse = data;

    parse->depth--;
    if (parse->handlers->end)
        parse->handlers->end(parse->data, without_prefix(name), error);
}

static void on_text(GMarkupParseContext *context, const char *text, gsize length, gpointer data,
                    GError **error)
{
    Parse *parse = data;

    if (parse->handlers->text)
        parse->handlers->text(parse->data, text, length);
}

gboolean xml_parse(const GString *part, const XmlHandlers *handlers, gpointer data, GError **error)
{
    static const GMarkupParser parser = {on_start, on_end, on_text, NULL, NULL};
    Parse parse = {handlers, data, 0};
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, &parse, NULL);
    g_autoptr(GError) failure = NULL;

    if (!part || !g_utf8_validate_len(part->str, part->len, NULL))
        return xml_fail_damaged(error);

    gsize start = g_str_has_prefix(part->str, UTF8_MARK) ? strlen(UTF8_MARK) : 0;

    if (g_markup_parse_context_parse(context, part->str + start, (gssize)(part->len - start),
                                     &failure) &&
        g_markup_parse_context_end_parse(context, &failure))
        return TRUE;
    /* GLib's own messages can quote any amount of the file. */
    if (!failure || failure->domain != RFID_ERROR)
        return xml_fail_damaged(error);
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
}

const char *xml_attribute(const Element *element, const char *name)
{
    for (guint i = 0; element->attribute_names[i]; i++)
        if (g_str_equal(without_prefix(element->attribute_names[i]), name))
            return element->attribute_values[i];
    return "";
}

guint xml_number(const Element *element, const char *name, guint absent)
{
    const char *text = xml_attribute(element, name);
    guint64 number = G_MAXUINT;

    if (!*text)
        return absent;
    return g_ascii_string_to_unsigned(text, 10, 0, G_MAXINT, &number, NULL) ? number : G_MAXUINT;
}
