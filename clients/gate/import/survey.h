/* What is known of each column of a sheet before it gets a role: its heading and its cells. */
#pragma once

#include "import/contents.h"
#include "import/headings.h"

typedef struct {
    const Sheet *sheet;
    const char *const *doors;
    Layout *layout;
    int count; /* of the columns */
    Heading headings[SHEET_MAX_COLUMNS];
    Contents contents[SHEET_MAX_COLUMNS];
} Survey;

/* It also finds the layout's header. The sheet must have a row. Free it with g_free(). */
Survey *survey_new(const Sheet *sheet, const char *const *doors, Layout *layout);

/* Whether the column has no role, and was not named with --ignore. */
gboolean survey_is_free(const Survey *survey, int column);

/* Whether some column's heading or cells say that it holds cards. */
gboolean survey_has_cards(const Survey *survey);
