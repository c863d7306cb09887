/* rfidctl: its verbs, and its end after an interrupted write. */
#include "bus/bus.h"
#include "bus/polkit-agent.h"
#include "verb.h"

#include <signal.h>

static const VerbGroup groups[] = {
    {"Setting up",
     {&verb_ports, &verb_add, &verb_forget, &verb_list, &verb_info, &verb_udev_rule, &verb_doctor,
      &verb_record}},
    {"Tags", {&verb_watch, &verb_wait, &verb_id, &verb_halt}},
    {"Tag memory",
     {&verb_read, &verb_write, &verb_dump, &verb_show, &verb_restore, &verb_lock, &verb_unlock,
      &verb_password, &verb_ndef}},
    {"Readers", {&verb_beep, &verb_led, &verb_enable, &verb_disable, &verb_types, &verb_reset}},
    {"RWD QT", {&verb_settings, &verb_allow_list, &verb_factory_reset}},
    {NULL},
};

static const Program rfidctl = {
    .name = "rfidctl",
    .introduction = "Uses serial RFID readers through rfidd. With a new reader, start with\n"
                    "\"rfidctl add\", then \"rfidctl watch\".",
    .groups = groups,
    .options = option_specs,
    .option_count = OPTION_COUNT,
    .help_option = OPTION_HELP,
    .version_option = OPTION_VERSION,
    .for_any_verb = FOR_ANY_VERB,
    .check_values = options_check_values,
};

/*
 * --text is a switch, and the text is the words that follow. So --text=TEXT becomes --text, with
 * TEXT as the last word, where it may begin with a dash.
 */
static GStrv split_text_option(char **argv)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    gboolean has_end_mark = g_strv_contains((const char *const *)argv, "--");
    const char *text = NULL;

    for (; *argv; argv++) {
        gboolean splits = !text && !has_end_mark && g_str_has_prefix(*argv, "--text=");

        text = splits ? *argv + strlen("--text=") : text;
        g_strv_builder_add(words, splits ? "--text" : *argv);
    }
    if (text)
        g_strv_builder_add_many(words, "--", text, NULL);
    return g_strv_builder_end(words);
}

int main(int argc, char **argv)
{
    g_auto(GStrv) words = split_text_option(argv);
    int status = program_run(&rfidctl, words);

    polkit_agent_stop();
    /* A shell stops its script only for a command that the signal has ended. */
    if (bus_interruption()) {
        signal(bus_interruption(), SIG_DFL);
        raise(bus_interruption());
    }
    return status;
}
