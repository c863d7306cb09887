/* What a column is for, by its cells. */
#pragma once

#include "import/columns.h"

/* Whether the cell could be a badge's number; with `long_only`, not a year or a count too. */
gboolean guess_is_number(const char *cell, gboolean long_only);

typedef enum {
    HOLDS_NOTHING,
    HOLDS_LONG_NUMBERS,
    HOLDS_SHORT_NUMBERS,
    HOLDS_DATES,
    HOLDS_STATUS, /* words such as "active" and "lost" */
    HOLDS_YES_OR_NO,
    HOLDS_NOTATIONS,
    HOLDS_DOORS,
    HOLDS_SCHEDULES,
    HOLDS_ADDRESSES,
    HOLDS_TEXT,
} Holds;

Holds guess_column(const Sheet *sheet, guint first_row, int column, const char *const *doors);

/* Gives roles to the columns that have none. Fails where a wrong guess could let someone in. */
gboolean guess_roles(const Sheet *sheet, const char *const *doors, Layout *layout, GError **error);
