/* Chooses by their headings the columns that hold the cards' numbers. */
#pragma once

#include "import/survey.h"

/*
 * Gives ROLE_NUMBER to none if no heading is clear enough. Fails if several columns could be the
 * one. The other roles must be set. `has_notation` says that the user has named one.
 */
gboolean card_columns_choose(Survey *survey, gboolean has_notation, GError **error);
