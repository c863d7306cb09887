/* A command's options, parsed once, so that they may stand before or after the verb. */
#pragma once

#include <glib.h>

/* An option is an index into the program's array of these, named OPTION_SOMETHING. */
typedef struct {
    const char *name;
    char letter;
    const char *value; /* what the help calls it, with "..." if it may repeat; NULL for a switch */
    const char *help;
} OptionSpec;

/* A set of one option. */
#define WITH(name) (1U << OPTION_##name)

/* Returns the words that are not options. */
GStrv options_parse(const OptionSpec *specs, guint count, char **argv, GError **error);

/* Fails where an option outside the set was given. */
gboolean options_check(guint allowed, const char *verb, GError **error);

void options_print_help(guint set);

gboolean option_given(guint option);

/* NULL where it was not given. */
const char *option_value(guint option);

/* All values of an option that may repeat; NULL if it was not given. */
const char *const *option_values(guint option);

/* Reads yes, no, on, off and the like. The error calls the value `what`. */
gboolean parse_switch(const char *text, const char *what, gboolean *on, GError **error);
