/* The options of all verbs, parsed once, so that they may stand before or after the verb. */
#include "options.h"

#include "common/error.h"
#include "common/reading.h"
#include "table.h"

#define MAX_TIMEOUT_SECONDS 2000000 /* just under what 31 bits of milliseconds hold */

static const struct {
    const char *name;
    char letter;
    const char *value;
    const char *help;
} options[OPTION_COUNT] = {
    [OPTION_READER] = {"reader", 'r', "NAME", "The reader, where there are several"},
    [OPTION_TAG] = {"tag", 't', "ID", "The tag, where there are several"},
    [OPTION_TIMEOUT] = {"timeout", 0, "SECONDS", "Give up waiting after this long"},
    [OPTION_FRESH] = {"fresh", 0, NULL, "Leave out tags that were lying there already"},
    [OPTION_FORMAT] = {"format", 0, "NOTATION", "Print only this: hex, dez10, wiegand26, ..."},
    [OPTION_NOTATION] = {"notation", 0, "NOTATION", "How to read numbers: hex, dez10, ..."},
    [OPTION_DRIVER] = {"driver", 0, "DRIVER", "The kind of reader, instead of auto"},
    [OPTION_NAME] = {"name", 0, "NAME", "What to call the reader"},
    [OPTION_TEXT] = {"text", 0, NULL, "The data is text, not hex"},
    [OPTION_HIDE] = {"hide", 0, NULL, "Also hide the pages, where the chip can"},
    [OPTION_AS] = {"as", 0, "FORMAT", "The file's format: rfidd, proxmark or bin"},
    [OPTION_ALL] = {"all", 0, NULL, "Write configuration and passwords too"},
    [OPTION_FILE] = {"file", 0, "FILE", "Take the IDs from a file, one a line"},
    [OPTION_PASSWORD] = {"password", 0, "HEX", "The tag's password; other users can see it"},
    [OPTION_PASSWORD_FILE] = {"password-file", 0, "FILE", "Take the tag's password from a file"},
    [OPTION_ASK_PASSWORD] = {"ask-password", 'p', NULL, "Ask for the tag's password"},
    [OPTION_NEW_PASSWORD_FILE] = {"new-password-file", 0, "FILE",
                                  "Take the new password from a file"},
    [OPTION_REQUIRED] = {"required", 0, "yes|no", "Whether an EM4x50 needs it for every write"},
    [OPTION_FORCE] = {"force", 0, NULL, "Make a dangerous change without asking"},
    [OPTION_DRY_RUN] = {"dry-run", 'n', NULL, "Check everything and write nothing"},
    [OPTION_JSON] = {"json", 0, NULL, "Print JSON"},
    [OPTION_SESSION] = {"session", 0, NULL, "Use the daemon on the session bus"},
    [OPTION_HELP] = {"help", 'h', NULL, "Show help"},
    [OPTION_VERSION] = {"version", 0, NULL, "Show the version"},
};

static gboolean flags[OPTION_COUNT];
static char *values[OPTION_COUNT];
static guint timeout_ms;

gboolean option_given(Option option)
{
    return flags[option] || values[option];
}

const char *option_value(Option option)
{
    return values[option];
}

guint option_timeout_ms(void)
{
    return timeout_ms;
}

GStrv options_parse(char **argv, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) failure = NULL;
    g_auto(GStrv) arguments = g_strdupv(argv);
    g_auto(GStrv) words = NULL;
    /* As file names, values pass through unconverted, whatever the locale. */
    GOptionEntry entries[OPTION_COUNT + 2] = {[OPTION_COUNT] = {G_OPTION_REMAINING,
                                                                .arg = G_OPTION_ARG_FILENAME_ARRAY,
                                                                .arg_data = &words}};

    for (guint i = 0; i < OPTION_COUNT; i++)
        entries[i] = (GOptionEntry){
            .long_name = options[i].name,
            .short_name = options[i].letter,
            .arg = options[i].value ? G_OPTION_ARG_FILENAME : G_OPTION_ARG_NONE,
            .arg_data = options[i].value ? (gpointer)&values[i] : (gpointer)&flags[i],
        };
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse_strv(context, &arguments, &failure)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "%s; see \"rfidctl --help\"",
                    failure->message);
        return NULL;
    }
    return words ? g_steal_pointer(&words) : g_new0(char *, 1);
}

static gboolean parse_timeout(const char *text, GError **error)
{
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);

    if (end == text || (*end && !g_str_equal(end, "s")) ||
        !(seconds >= 0 && seconds <= MAX_TIMEOUT_SECONDS))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--timeout takes seconds, such as 10 or 0.5, and not \"%s\"", text);
    timeout_ms = seconds > 0 ? MAX(1, (guint)(seconds * 1000)) : 0;
    return TRUE;
}

gboolean options_check(guint allowed, const char *verb, GError **error)
{
    for (guint i = 0; i < OPTION_COUNT; i++) {
        if (option_given(i) && !(allowed & 1U << i))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "--%s does not apply to %s; see \"rfidctl %s --help\"",
                             options[i].name, verb, verb);
        /* D-Bus carries only UTF-8. */
        if (values[i] && !g_str_equal(options[i].value, "FILE") &&
            !g_utf8_validate(values[i], -1, NULL))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "The value of --%s is not UTF-8",
                             options[i].name);
    }
    if (values[OPTION_FORMAT] && flags[OPTION_JSON])
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Give --format or --json, not both");
    return (!values[OPTION_TIMEOUT] || parse_timeout(values[OPTION_TIMEOUT], error)) &&
           (!values[OPTION_FORMAT] || rfid_notation_check(values[OPTION_FORMAT], error)) &&
           (!values[OPTION_NOTATION] || rfid_notation_check(values[OPTION_NOTATION], error));
}

void options_print_help(guint set)
{
    g_autoptr(Table) table = table_new("  ", NULL);

    for (guint i = 0; i < OPTION_COUNT; i++) {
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
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s is yes or no, and not \"%s\"", what, text);
}
