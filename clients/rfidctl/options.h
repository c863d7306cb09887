/* The options of all verbs. */
#pragma once

#include "flags.h"

typedef enum {
    OPTION_READER,
    OPTION_TAG,
    OPTION_TIMEOUT,
    OPTION_SECONDS,
    OPTION_FRESH,
    OPTION_FORMAT,
    OPTION_EXEC,
    OPTION_NOTATION,
    OPTION_DRIVER,
    OPTION_BAUD,
    OPTION_NAME,
    OPTION_URI,
    OPTION_TEXT,
    OPTION_LANGUAGE,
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
#define FOR_ANY_VERB (WITH(SESSION) | WITH(HELP))
#define FOR_A_TAG (WITH(READER) | WITH(TAG) | WITH(TIMEOUT))
#define FOR_MEMORY                                                                                 \
    (FOR_A_TAG | WITH(PASSWORD) | WITH(PASSWORD_FILE) | WITH(ASK_PASSWORD) | WITH(JSON))
#define FOR_A_CHANGE (WITH(FORCE) | WITH(DRY_RUN))

extern const OptionSpec option_specs[OPTION_COUNT];

/* Fails where a value, or a pair of options, makes no sense. */
gboolean options_check_values(GError **error);

/* --timeout, or 0 for no limit. */
guint option_timeout_ms(void);

/* --seconds, or 0 for no limit. */
guint option_seconds_ms(void);

/* --baud, or 0 for the driver's own rate. */
guint option_baud(void);
