/* The findings of "rfidctl doctor", as text or JSON. */
#include "doctor/doctor.h"

#include "options.h"
#include "output.h"

static const struct {
    const char *word;
    Style style;
} levels[] = {
    [LEVEL_OK] = {"ok", STYLE_GOOD},
    [LEVEL_NOTE] = {"note", STYLE_WARNING},
    [LEVEL_PROBLEM] = {"problem", STYLE_BAD},
};

#define INDENT ((int)sizeof "problem" + 1)

static JsonArray *findings;
static guint problems;
static gboolean has_doubt;

static void keep(Level level, const char *code, const char *cure, const char *message)
{
    JsonObject *finding = json_object_new();
    g_autofree char *valid = g_utf8_make_valid(message, -1);

    json_object_set_string_member(finding, "level", levels[level].word);
    json_object_set_string_member(finding, "code", code);
    json_object_set_string_member(finding, "message", valid);
    if (cure)
        json_object_set_string_member(finding, "cure", cure);
    if (!findings)
        findings = json_array_new();
    json_array_add_object_element(findings, finding);
}

static void print(Level level, const char *cure, const char *message)
{
    g_autoptr(GString) line = g_string_new(NULL);
    g_auto(GStrv) steps = g_strsplit(cure ? cure : "", "\n", -1);

    output_append(line, levels[level].style, levels[level].word);
    g_string_append_printf(line, "%*s", INDENT - (int)strlen(levels[level].word), "");
    output_append(line, STYLE_PLAIN, message);
    say_styled(line);
    for (char **step = steps; *step; step++)
        say("%*s%s", INDENT, "", *step);
}

void report_add(Level level, const char *code, const char *cure, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    problems += level == LEVEL_PROBLEM;
    if (option_given(OPTION_JSON))
        keep(level, code, cure, message);
    else
        print(level, cure, message);
}

void report_doubt(void)
{
    has_doubt = TRUE;
}

gboolean report_finish(void)
{
    if (findings)
        say_json_array(g_steal_pointer(&findings));
    else if (problems == 0 && has_doubt)
        say("Nothing is known to be wrong, but not every reader has been tried with a tag.");
    else if (problems == 0)
        say("No problem was found.");
    return problems == 0;
}
