/* The options of all verbs, parsed once, so that they may stand before or after the verb. */
#pragma once

#include <glib.h>

typedef enum {
    OPTION_READER,
    OPTION_TAG,
    OPTION_TIMEOUT,
    OPTION_FRESH,
    OPTION_FORMAT,
    OPTION_NOTATION,
    OPTION_DRIVER,
    OPTION_NAME,
    OPTION_TEXT,
    OPTION_HIDE,
    OPTION_AS,
    OPTION_ALL,
    OPTION_FILE,
    OPTION_PASSWORD,
    OPTION_PASSWORD_FILE,
    OPTION_ASK_PASSWORD,
    OPTION_NEW_PASSWORD_FILE,
    OPTION_REQUIRED,
    OPTION_FORCE,
    OPTION_DRY_RUN,
    OPTION_JSON,
    OPTION_SESSION,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
} Option;

/* Sets of options. */
#define WITH(name) (1U << OPTION_##name)
#define FOR_ANY_VERB (WITH(SESSION) | WITH(HELP))
#define FOR_A_TAG (WITH(READER) | WITH(TAG) | WITH(TIMEOUT))
#define FOR_MEMORY                                                                                 \
    (FOR_A_TAG | WITH(PASSWORD) | WITH(PASSWORD_FILE) | WITH(ASK_PASSWORD) | WITH(JSON))
#define FOR_A_CHANGE (WITH(FORCE) | WITH(DRY_RUN))

/* Returns the words that are not options. */
GStrv options_parse(char **argv, GError **error);

/* Fails where an option outside the set was given. */
gboolean options_check(guint allowed, const char *verb, GError **error);

void options_print_help(guint set);

gboolean option_given(Option option);

/* NULL where it was not given. */
const char *option_value(Option option);

/* --timeout, or 0 for no limit. */
guint option_timeout_ms(void);

/* Reads yes, no, on, off and the like. The error calls the value `what`. */
gboolean parse_switch(const char *text, const char *what, gboolean *on, GError **error);
