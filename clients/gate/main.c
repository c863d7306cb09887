/* rfid-gate: its verbs. */
#include "verb.h"

static const VerbGroup groups[] = {
    {"Badges",
     {&verb_add, &verb_edit, &verb_revoke, &verb_delete, &verb_list, &verb_import, &verb_sync,
      &verb_export}},
    {"Doors", {&verb_doors, &verb_check, &verb_open, &verb_lock, &verb_log, &verb_accept_clock}},
    {"For the service", {&verb_run, &verb_release}},
    {NULL},
};

static const Program rfid_gate = {
    .name = "rfid-gate",
    .introduction = "Opens doors for badges that rfidd reads. Name the doors in\n"
                    "/etc/rfidd/gate.conf, then \"rfid-gate import\" a list of card numbers.",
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
    return program_run(&rfid_gate, argv);
}
