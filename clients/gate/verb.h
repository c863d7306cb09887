/* The verbs. Each is defined in a file of its own under verbs/, and listed in main.c. */
#pragma once

#include "options.h"
#include "program.h"

extern const Verb verb_accept_clock, verb_add, verb_check, verb_delete, verb_doors, verb_edit,
    verb_export, verb_import, verb_list, verb_lock, verb_log, verb_open, verb_release, verb_revoke,
    verb_run, verb_sync;
