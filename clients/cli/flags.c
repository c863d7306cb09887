/* A command's options, parsed once, so that they may stand before or after the verb. */
#include "flags.h"

#include "common/error.h"
#include "table.h"

#define MAX_OPTIONS 32

static const OptionSpec *options;
static guint option_count;
static gboolean flags[MAX_OPTIONS];
static GStrv values[MAX_OPTIONS]; /* lists, so that a repeated option shows */

gboolean option_given(guint option)
{
    return flags[option] || values[option];
}

const char *option_value(guint option)
{
    return values[option] ? values[option][0] : NULL;
}

const char *const *option_values(guint option)
{
    return (const char *const *)values[option];
}

GStrv options_parse(const OptionSpec *specs, guint count, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) failure = NULL;
    g_auto(GStrv) arguments = g_strdupv(argv);
    g_auto(GStrv) words = NULL;
    /* As file names, values pass through unconverted, whatever the locale. */
    GOptionEntry entries[MAX_OPTIONS + 2] = {0};

    g_assert(count <= MAX_OPTIONS);
    options = specs;
    option_count = count;
    entries[count] =
        (GOptionEntry){G_OPTION_REMAINING, .arg = G_OPTION_ARG_FILENAME_ARRAY, .arg_data = &words};
    for (guint i = 0; i < option_count; i++)
        entries[i] = (GOptionEntry){
            .long_name = options[i].name,
            .short_name = options[i].letter,
            .arg = options[i].value ? G_OPTION_ARG_FILENAME_ARRAY : G_OPTION_ARG_NONE,
            .arg_data = options[i].value ? (gpointer)&values[i] : (gpointer)&flags[i],
        };
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse_strv(context, &arguments, &failure)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "%s; see \"%s --help\"",
                    failure->message, g_get_prgname());
        return NULL;
    }
    return words ? g_steal_pointer(&words) : g_new0(char *, 1);
}

gboolean options_check(guint allowed, const char *verb, GError **error)
{
    for (guint i = 0; i < option_count; i++) {
        if (option_given(i) && !(allowed & 1U << i))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "--%s does not apply to %s; see \"%s %s --help\"", options[i].name,
                             verb, g_get_prgname(), verb);
        if (!values[i])
            continue;
        if (values[i][1] && !g_str_has_suffix(options[i].value, "..."))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "--%s is given twice, and takes only one value", options[i].name);
        /* D-Bus carries only UTF-8; a path does not travel. */
        if (g_strv_contains((const char *[]){"FILE", "DIR", NULL}, options[i].value))
            continue;
        for (char **value = values[i]; *value; value++)
            if (!g_utf8_validate(*value, -1, NULL))
                return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "The value of --%s is not UTF-8",
                                 options[i].name);
    }
    return TRUE;
}

void options_print_help(guint set)
{
    g_autoptr(Table) table = table_new("  ", NULL);

    for (guint i = 0; i < option_count; i++) {
        const char letter[] = {'-', options[i].letter, ',', '\0'};

        if (!(set & 1U << i))
            continue;
        table_cell(table, STYLE_PLAIN, "%3s --%s %s", options[i].letter ? letter : "",
                   options[i].name, options[i].value ? options[i].value : "");
        table_cell(table, STYLE_PLAIN, "%s", options[i].help);
        table_end_row(table);
    }
    table_print(table);
}

gboolean parse_switch(const char *text, const char *what, gboolean *on, GError **error)
{
    g_autofree char *word = g_ascii_strdown(text, -1);

    *on = g_strv_contains((const char *[]){"yes", "on", "true", "1", NULL}, word);
    return *on || g_strv_contains((const char *[]){"no", "off", "false", "0", NULL}, word) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s must be yes or no, not \"%s\"", what,
                     text);
}
