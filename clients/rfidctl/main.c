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
      &verb_password}},
    {"Readers", {&verb_beep, &verb_led, &verb_enable, &verb_disable, &verb_types, &verb_reset}},
    {"RWD QT", {&verb_settings, &verb_allow_list, &verb_factory_reset}},
    {NULL},
};

static const Program rfidctl = {
    .name = "rfidctl",
    .introduction = "Uses 125 kHz RFID readers through rfidd. With a new reader, start with\n"
                    "\"rfidctl add\", then \"rfidctl watch\".",
    .groups = groups,
    .options = option_specs,
    .option_count = OPTION_COUNT,
    .help_option = OPTION_HELP,
    .version_option = OPTION_VERSION,
    .for_any_verb = FOR_ANY_VERB,
    .check_values = options_check_values,
};

int main(int argc, char **argv)
{
    int status = program_run(&rfidctl, argv);

    polkit_agent_stop();
    /* A shell stops its script only for a command that the signal has ended. */
    if (bus_interruption()) {
        signal(bus_interruption(), SIG_DFL);
        raise(bus_interruption());
    }
    return status;
}
