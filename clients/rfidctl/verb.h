/* The verbs. Each is defined in a file of its own under verbs/, and listed in main.c. */
#pragma once

#include "options.h"
#include "program.h"

extern const Verb verb_add, verb_allow_list, verb_beep, verb_disable, verb_doctor, verb_dump,
    verb_enable, verb_factory_reset, verb_forget, verb_halt, verb_id, verb_info, verb_led,
    verb_list, verb_lock, verb_ndef, verb_password, verb_ports, verb_read, verb_record, verb_reset,
    verb_restore, verb_settings, verb_show, verb_types, verb_udev_rule, verb_unlock, verb_wait,
    verb_watch, verb_write;
