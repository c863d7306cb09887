/* The verbs of the command language that live outside control.c. */
#pragma once

#include "control.h"

/* "words" follow the verb, and their number has been checked. "value" is printed after "ok". */
typedef gboolean VerbFunc(Control *control, char **words, GString *value, GError **error);

VerbFunc verb_place, verb_remove, verb_peek, verb_poke, verb_eeprom, verb_preset;
VerbFunc verb_fault, verb_send, verb_noise;

gboolean control_require_plugged(const Control *control, GError **error);
/* The bytes in all the remaining words. */
GByteArray *control_parse_bytes(char **words, GError **error);
