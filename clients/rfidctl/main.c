/* rfidctl: finds the verb, checks its arguments, runs it, and turns the outcome into a status. */
#include "bus.h"
#include "polkit-agent.h"
#include "table.h"
#include "verb.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>

#define EXIT_USAGE 2

static const struct {
    const char *title;
    const Verb *verbs[10];
} groups[] = {
    {"Setting up",
     {&verb_ports, &verb_add, &verb_forget, &verb_list, &verb_info, &verb_udev_rule, &verb_doctor}},
    {"Tags", {&verb_watch, &verb_wait, &verb_id, &verb_halt}},
    {"Tag memory",
     {&verb_read, &verb_write, &verb_dump, &verb_show, &verb_restore, &verb_lock, &verb_unlock,
      &verb_password}},
    {"Readers", {&verb_beep, &verb_led, &verb_enable, &verb_disable, &verb_types, &verb_reset}},
    {"RWD QT", {&verb_settings, &verb_allow_list, &verb_factory_reset}},
};

static void print_overview(void)
{
    g_autoptr(Table) table = table_new("", NULL);

    puts("Usage: rfidctl [OPTION...] VERB [ARGUMENT...]\n\n"
         "Uses 125 kHz RFID readers through rfidd. With a new reader, start with\n"
         "\"rfidctl add\", then \"rfidctl watch\".\n");
    for (guint i = 0; i < G_N_ELEMENTS(groups); i++) {
        table_cell(table, STYLE_BOLD, "%s", groups[i].title);
        table_end_row(table);
        for (const Verb *const *verb = groups[i].verbs; *verb; verb++) {
            table_cell(table, STYLE_PLAIN, "  %s", (*verb)->name);
            table_cell(table, STYLE_PLAIN, "%s", (*verb)->summary);
            table_end_row(table);
        }
    }
    table_print(table);
    puts("\nOptions, before or after the verb:");
    options_print_help(FOR_ANY_VERB | WITH(VERSION));
    puts("\n\"rfidctl VERB --help\" shows a verb's own options and an example.");
}

static void print_help(const Verb *verb)
{
    printf("Usage: rfidctl %s [OPTION...]%s%s\n\n%s.\n", verb->name, *verb->arguments ? " " : "",
           verb->arguments, verb->summary);
    if (verb->details)
        printf("\n%s\n", verb->details);
    puts("\nOptions:");
    options_print_help(verb->options | FOR_ANY_VERB);
    printf("\nExample:\n  rfidctl %s\n", verb->example);
}

static const Verb *find_verb(const char *name, GError **error)
{
    for (guint i = 0; i < G_N_ELEMENTS(groups); i++)
        for (const Verb *const *verb = groups[i].verbs; *verb; verb++)
            if (g_str_equal((*verb)->name, name))
                return *verb;
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                "\"%s\" is not a verb; \"rfidctl --help\" lists them", name);
    return NULL;
}

static gboolean check_arguments(const Verb *verb, char **arguments, GError **error)
{
    guint count = g_strv_length(arguments);

    if (count < verb->min_arguments || count > verb->max_arguments)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%s takes %s, as in \"rfidctl %s\"",
                         verb->name, *verb->arguments ? verb->arguments : "no arguments",
                         verb->example);
    /* D-Bus carries only UTF-8; a file's name does not travel. */
    for (guint i = 0; i < count && !strstr(verb->arguments, "FILE"); i++)
        if (!g_utf8_validate(arguments[i], -1, NULL))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not UTF-8", arguments[i]);
    return TRUE;
}

static gboolean run(char **words, GError **error)
{
    gboolean help_verb = g_strcmp0(*words, "help") == 0;
    gboolean help = help_verb || option_given(OPTION_HELP);

    if (option_given(OPTION_VERSION)) {
        say("rfidctl " RFIDD_VERSION);
        return TRUE;
    }
    words += help_verb;
    if (!*words) {
        print_overview();
        return help || rfid_fail(error, RFID_ERROR_INVALID_ARGS, "No verb was given");
    }

    const Verb *verb = find_verb(*words, error);

    if (!verb)
        return FALSE;
    if (help) {
        print_help(verb);
        return TRUE;
    }
    return options_check(verb->options | FOR_ANY_VERB, verb->name, error) &&
           check_arguments(verb, words + 1, error) && verb->run(words + 1, error);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    /* Only for the character set: every message is in English. */
    setlocale(LC_CTYPE, "");

    g_auto(GStrv) words = options_parse(argv, &error);
    gboolean done = words && run(words, &error);

    polkit_agent_stop();
    if ((fflush(stdout) != 0 || ferror(stdout)) && done)
        done = rfid_fail(&error, RFID_ERROR_FAILED, "Cannot write to standard output");
    if (error)
        note("rfidctl: %s", error->message);
    /* A shell stops its script only for a command that the signal has ended. */
    if (bus_interruption()) {
        signal(bus_interruption(), SIG_DFL);
        raise(bus_interruption());
    }
    if (done)
        return EXIT_SUCCESS;
    return g_error_matches(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS) ? EXIT_USAGE : EXIT_FAILURE;
}
