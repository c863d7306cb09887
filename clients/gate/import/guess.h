/* Gives roles to columns by their cells, in a list whose header does not name the cards' column. */
#pragma once

#include "import/survey.h"

/* Fails if a wrong guess could let someone in. */
gboolean guess_roles(Survey *survey, GError **error);
