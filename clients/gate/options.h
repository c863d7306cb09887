/* The options of all verbs. */
#pragma once

#include "flags.h"
#include "model/date.h"

typedef enum {
    OPTION_TAP,
    OPTION_READER,
    OPTION_TIMEOUT,
    OPTION_NAME,
    OPTION_FROM,
    OPTION_UNTIL,
    OPTION_DOORS,
    OPTION_SCHEDULE,
    OPTION_REVIVE,
    OPTION_DOOR,
    OPTION_AT,
    OPTION_NOTATION,
    OPTION_DATE_ORDER,
    OPTION_COLUMNS,
    OPTION_ENCODING,
    OPTION_IGNORE,
    OPTION_SHEET,
    OPTION_SOURCE,
    OPTION_ADOPT,
    OPTION_FORCE,
    OPTION_DRY_RUN,
    OPTION_SINCE,
    OPTION_LINES,
    OPTION_FOLLOW,
    OPTION_JSON,
    OPTION_CSV,
    OPTION_CONFIG,
    OPTION_STATE_DIR,
    OPTION_SESSION,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
} Option;

/* Sets of options. */
#define FOR_ANY_VERB (WITH(CONFIG) | WITH(STATE_DIR) | WITH(SESSION) | WITH(HELP))
#define FOR_A_BADGE                                                                                \
    (WITH(NAME) | WITH(FROM) | WITH(UNTIL) | WITH(DOORS) | WITH(DOOR) | WITH(SCHEDULE) |           \
     WITH(NOTATION) | WITH(DATE_ORDER) | WITH(JSON))
#define FOR_A_LIST                                                                                 \
    (WITH(DRY_RUN) | WITH(NOTATION) | WITH(DATE_ORDER) | WITH(COLUMNS) | WITH(ENCODING) |          \
     WITH(IGNORE) | WITH(SHEET) | WITH(JSON))

extern const OptionSpec option_specs[OPTION_COUNT];

/* Fails where a value, or a pair of options, makes no sense. */
gboolean options_check_values(GError **error);

/* What --date-order says. */
DateStyle option_date_style(void);

/* Reads a date, "now", "today", "yesterday", or a time back from now such as "2h". */
gboolean option_moment(Option option, gint64 *moment, GError **error);
