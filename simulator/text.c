/* Numbers, hex, JSON members and errors, as the command language reads and writes them. */
#include "text.h"

#include <gio/gio.h>

gboolean fail(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(G_IO_ERROR, G_IO_ERROR_FAILED, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean parse_number(const char *text, const char *what, int min, int max, int *out,
                      GError **error)
{
    gboolean hex = g_str_has_prefix(text, "0x");
    gint64 value = 0;

    if (!g_ascii_string_to_signed(hex ? text + 2 : text, hex ? 16 : 10, min, max, &value, NULL))
        return fail(error, "%s cannot be \"%s\"; give a number from %d to %d", what, text, min,
                    max);
    *out = (int)value;
    return TRUE;
}

GByteArray *parse_hex(const char *text, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const char *next = g_ascii_strncasecmp(text, "0x", 2) == 0 ? text + 2 : text;

    while (TRUE) {
        next += strspn(next, " :");
        if (!g_ascii_isxdigit(next[0]) || !g_ascii_isxdigit(next[1]))
            break;
        guint8 byte = g_ascii_xdigit_value(next[0]) << 4 | g_ascii_xdigit_value(next[1]);
        g_byte_array_append(bytes, &byte, 1);
        next += 2;
    }
    if (*next != '\0' || bytes->len == 0) {
        fail(error, "\"%s\" is not hex; give two digits for each byte, such as 01AB", text);
        return NULL;
    }
    return g_steal_pointer(&bytes);
}

void append_hex(GString *out, const guint8 *bytes, gsize length)
{
    for (gsize i = 0; i < length; i++)
        g_string_append_printf(out, "%02X", bytes[i]);
}

void json_add(GString *out, const char *format, ...)
{
    va_list arguments;

    if (out->len > 0 && !strchr("{[", out->str[out->len - 1]))
        g_string_append(out, ", ");
    va_start(arguments, format);
    g_string_append_vprintf(out, format, arguments);
    va_end(arguments);
}

void json_add_bool(GString *out, const char *key, gboolean value)
{
    json_add(out, "\"%s\": %s", key, value ? "true" : "false");
}
