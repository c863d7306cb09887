/* Refuses a list in which a column that may limit access would go unused. */
#pragma once

#include "import/import.h"
#include "import/survey.h"

/* Complains of each such column, and is then FALSE. */
gboolean unused_check(Import *import, const Place *place, const Survey *survey);
