/* The first few of the rows or badges that a warning is about, and how many there are. */
#include "import/mentions.h"

gboolean mentions_add(Mentions *mentions)
{
    return mentions->count++ < MENTIONS_TO_NAME;
}

void mentions_name(Mentions *mentions, const char *format, ...)
{
    va_list arguments;

    mentions->text = mentions->text ? g_string_append(mentions->text, ", ") : g_string_new(NULL);
    va_start(arguments, format);
    g_string_append_vprintf(mentions->text, format, arguments);
    va_end(arguments);
}

void mentions_tell(Mentions *mentions, GPtrArray *sentences, const char *before, const char *after)
{
    g_autoptr(GString) text = mentions->text;

    if (mentions->count > MENTIONS_TO_NAME)
        g_string_append_printf(text, " and %u more", mentions->count - MENTIONS_TO_NAME);
    if (text)
        g_ptr_array_add(
            sentences, g_strdup_printf("%s: %s.%s%s", before, text->str, *after ? " " : "", after));
    *mentions = (Mentions){0};
}
