/* Where in a sheet the badges are, and what each column is for. */
#pragma once

#include "import/sheet.h"

typedef enum {
    ROLE_NONE,
    ROLE_NUMBER,
    ROLE_FACILITY,
    ROLE_NOTATION,
    ROLE_NAME,
    ROLE_FIRST_NAME,
    ROLE_LAST_NAME,
    ROLE_SOURCE, /* in the gate's own export */
    /* The following limit access. */
    ROLE_FROM,
    ROLE_UNTIL,
    ROLE_PAID_UNTIL, /* as ROLE_UNTIL, but an empty cell does not mean "no end" */
    ROLE_DOORS,
    ROLE_DOOR, /* yes or no for the door in its heading */
    ROLE_SCHEDULE,
    ROLE_STATUS,
    ROLE_ACTIVE,
    ROLE_REVOKED,
    ROLE_COUNT,
} Role;

/* As --columns takes them; ends with NULL. */
extern const char *const role_words[];

gboolean role_limits(Role role);

/* Whether several columns can have the role. */
gboolean role_repeats(Role role);

typedef struct {
    Role roles[SHEET_MAX_COLUMNS];
    const char *doors[SHEET_MAX_COLUMNS]; /* for ROLE_DOOR */
    gboolean is_ignored[SHEET_MAX_COLUMNS];
    int header; /* its row, or -1 */
    guint first_row;
    guint width; /* a row with more has a separator too many */
} Layout;

/* With no header and no column. */
void layout_init(Layout *layout);

/* The first column that has the role, or -1. */
int layout_column(const Layout *layout, Role role);

/* Empty if there is no header. */
const char *layout_heading(const Layout *layout, const Sheet *sheet, int column);

/* The column's heading in quotes, or else its number. */
char *layout_name(const Layout *layout, const Sheet *sheet, int column);

/* The option that leaves the column out, ready for a shell. */
char *layout_ignore_option(const Layout *layout, const Sheet *sheet, int column);
