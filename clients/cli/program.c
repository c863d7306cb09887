/* A command with verbs: finds the verb, checks its arguments, runs it, and gives the status. */
#include "program.h"

#include "common/error.h"
#include "common/typed.h"
#include "table.h"

#include <locale.h>
#include <stdio.h>

#define EXIT_USAGE 2

static void print_overview(const Program *program)
{
    g_autoptr(Table) table = table_new("", NULL);

    printf("Usage: %s [OPTION...] VERB [ARGUMENT...]\n\n%s\n\n", program->name,
           program->introduction);
    for (const VerbGroup *group = program->groups; group->title; group++) {
        table_cell(table, STYLE_BOLD, "%s", group->title);
        table_end_row(table);
        for (const Verb *const *verb = group->verbs; *verb; verb++) {
            table_cell(table, STYLE_PLAIN, "  %s", (*verb)->name);
            table_cell(table, STYLE_PLAIN, "%s", (*verb)->summary);
            table_end_row(table);
        }
    }
    table_print(table);
    puts("\nOptions, before or after the verb:");
    options_print_help(program->for_any_verb | 1U << program->version_option);
    printf("\n\"%s VERB --help\" shows a verb's own options and an example.\n", program->name);
}

static void print_help(const Program *program, const Verb *verb)
{
    printf("Usage: %s %s [OPTION...]%s%s\n\n%s.\n", program->name, verb->name,
           *verb->arguments ? " " : "", verb->arguments, verb->summary);
    if (verb->details)
        printf("\n%s\n", verb->details);
    puts("\nOptions:");
    options_print_help(verb->options | program->for_any_verb);
    printf("\nExample:\n  %s %s\n", program->name, verb->example);
}

static gboolean may_mean(const char *typed, const Verb *verb)
{
    g_autofree char *lower = g_ascii_strdown(typed, -1);
    g_auto(GStrv) synonyms = g_strsplit(verb->synonyms ? verb->synonyms : "", " ", -1);

    return rfid_typed_is_near(lower, verb->name) ||
           g_strv_contains((const char *const *)synonyms, lower);
}

static const Verb *find_verb(const Program *program, const char *name, GError **error)
{
    g_autoptr(GString) guesses = g_string_new(NULL);

    for (const VerbGroup *group = program->groups; group->title; group++) {
        for (const Verb *const *verb = group->verbs; *verb; verb++) {
            if (g_str_equal((*verb)->name, name))
                return *verb;
            if (may_mean(name, *verb))
                g_string_append_printf(guesses, "%s\"%s\"", guesses->len ? " or " : "",
                                       (*verb)->name);
        }
    }
    if (guesses->len > 0)
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "\"%s\" is not a verb; did you mean %s?", name, guesses->str);
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "\"%s\" is not a verb; \"%s --help\" lists them", name, program->name);
    return NULL;
}

static gboolean check_arguments(const Verb *verb, char **arguments, GError **error)
{
    guint count = g_strv_length(arguments);

    if (count < verb->min_arguments || count > verb->max_arguments)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s takes %s, as in \"%s %s\"", verb->name,
                         *verb->arguments ? verb->arguments : "no arguments", g_get_prgname(),
                         verb->example);
    /* D-Bus carries only UTF-8; a file's name does not travel. */
    for (guint i = 0; i < count && !strstr(verb->arguments, "FILE"); i++)
        if (!g_utf8_validate(arguments[i], -1, NULL))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not UTF-8", arguments[i]);
    return TRUE;
}

static gboolean run(const Program *program, char **words, GError **error)
{
    gboolean help_verb = g_strcmp0(*words, "help") == 0;
    gboolean help = help_verb || option_given(program->help_option);

    if (option_given(program->version_option)) {
        say("%s " RFIDD_VERSION, program->name);
        return TRUE;
    }
    words += help_verb;
    if (!*words) {
        print_overview(program);
        return help || rfid_fail(error, RFID_ERROR_INVALID_ARGS, "No verb was given");
    }

    const Verb *verb = find_verb(program, *words, error);

    if (!verb)
        return FALSE;
    if (help) {
        print_help(program, verb);
        return TRUE;
    }
    return options_check(verb->options | program->for_any_verb, verb->name, error) &&
           program->check_values(error) && check_arguments(verb, words + 1, error) &&
           verb->run(words + 1, error);
}

int program_run(const Program *program, char **argv)
{
    g_autoptr(GError) error = NULL;

    /* Only for the character set: every message is in English. */
    setlocale(LC_CTYPE, "");
    g_set_prgname(program->name);

    g_auto(GStrv) words = options_parse(program->options, program->option_count, argv, &error);
    gboolean done = words && run(program, words, &error);

    if ((fflush(stdout) != 0 || ferror(stdout)) && done)
        done = rfid_fail(&error, RFID_ERROR_FAILED, "Cannot write to standard output");
    if (error)
        note("%s: %s", program->name, error->message);
    if (done)
        return EXIT_SUCCESS;
    return g_error_matches(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS) ? EXIT_USAGE : EXIT_FAILURE;
}
