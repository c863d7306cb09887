/* What a command prints: results on standard output, everything else on standard error. */
#include "output.h"

#include <stdio.h>
#include <unistd.h>

static gboolean wants_colour(void)
{
    const char *refusal = g_getenv("NO_COLOR");

    return isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
           g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

void output_append(GString *line, Style style, const char *text)
{
    static const char *const codes[] = {[STYLE_BOLD] = "1",
                                        [STYLE_DIM] = "2",
                                        [STYLE_GOOD] = "32",
                                        [STYLE_WARNING] = "33",
                                        [STYLE_BAD] = "31"};
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gboolean coloured = style != STYLE_PLAIN && *text && wants_colour();

    if (coloured)
        g_string_append_printf(line, "\033[%sm", codes[style]);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        g_string_append_unichar(line, g_unichar_iscntrl(character) ? '?' : character);
    }
    if (coloured)
        g_string_append(line, "\033[0m");
}

static void put_line(FILE *stream, const char *line)
{
    fprintf(stream, "%s\n", line);
    fflush(stream);
}

G_GNUC_PRINTF(2, 0) static void put_formatted(FILE *stream, const char *format, va_list arguments)
{
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    g_autoptr(GString) line = g_string_new(NULL);

    output_append(line, STYLE_PLAIN, text);
    put_line(stream, line->str);
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    put_formatted(stdout, format, arguments);
    va_end(arguments);
}

void note(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    put_formatted(stderr, format, arguments);
    va_end(arguments);
}

void say_styled(const GString *line)
{
    put_line(stdout, line->str);
}

void say_json(JsonNode *node)
{
    g_autofree char *text = json_to_string(node, FALSE);
    g_autoptr(GString) line = g_string_new(NULL);

    /* JSON-GLib leaves U+001F and U+0080 to U+009F as they are, and terminals obey some of them. */
    for (const guchar *at = (const guchar *)text; *at; at++) {
        if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] <= 0x9F)
            g_string_append_printf(line, "\\u%04x", *++at);
        else if (g_ascii_iscntrl(*at))
            g_string_append_printf(line, "\\u%04x", *at);
        else
            g_string_append_c(line, (char)*at);
    }
    put_line(stdout, line->str);
    json_node_unref(node);
}

void say_json_object(JsonObject *object)
{
    say_json(json_node_init_object(json_node_alloc(), object));
    json_object_unref(object);
}

void say_json_array(JsonArray *array)
{
    say_json(json_node_init_array(json_node_alloc(), array));
    json_array_unref(array);
}

void output_set_member(JsonObject *object, const char *name, GVariant *value)
{
    g_autoptr(GVariant) held = g_variant_ref_sink(value);

    json_object_set_member(object, name, json_gvariant_serialize(held));
}
