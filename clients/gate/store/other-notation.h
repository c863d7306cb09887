/*
 * Finds the badge that an unknown tag or number would be under another notation. This only explains
 * a denial, and must never open a door. Failures show at database_check().
 */
#pragma once

#include "common/number.h"
#include "model/key.h"
#include "store/database.h"

/* These return a clause for a message, or NULL. It holds no name, as names can be erased. */

/* For a badge whose number was read wrongly when it was stored. */
char *other_notation_of_tag(Database *badges, const Key *tag);

/* For a number that was just typed. */
char *other_notation_of_number(Database *badges, const RfidNumberText *number);
