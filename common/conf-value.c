/* The value of a Key=value line in a configuration file, without its quotes and its comment. */
#include "common/conf-value.h"

#include <string.h>

/* Word processors and web pages turn quotes into the last two kinds. */
static const char *const quotes[][2] = {
    {"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}};

/* Appends a quoted part that starts here, and returns what follows it; else NULL. */
static const char *take_quoted(const char *at, GString *value)
{
    for (guint i = 0; i < G_N_ELEMENTS(quotes); i++) {
        const char *start = g_str_has_prefix(at, quotes[i][0]) ? at + strlen(quotes[i][0]) : NULL;
        const char *end = start ? strstr(start, quotes[i][1]) : NULL;

        if (end) {
            g_string_append_len(value, start, end - start);
            return end + strlen(quotes[i][1]);
        }
    }
    return NULL;
}

char *rfid_conf_value(const char *text, gboolean keeps_semicolons)
{
    GString *value = g_string_new(NULL);
    const char *after_quotes = take_quoted(text, value);
    gboolean has_quotes = after_quotes != NULL;

    for (const char *at = has_quotes ? after_quotes : text; *at;) {
        gboolean may_start_comment = at == text || at[-1] == ' ' || at == after_quotes;

        if (may_start_comment && (*at == '#' || (*at == ';' && !keeps_semicolons)))
            break;

        const char *next = has_quotes ? take_quoted(at, value) : NULL;

        if (next)
            at = after_quotes = next;
        else
            g_string_append_c(value, *at++);
    }
    return g_strstrip(g_string_free(value, FALSE));
}
