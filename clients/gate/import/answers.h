/* What the words in a status column, or in place of a card's number, say. */
#pragma once

#include <glib.h>

typedef enum {
    ANSWER_NONE,
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_CROSS, /* yes, in a column in which an empty cell is no */
    ANSWER_ACTIVE,
    ANSWER_REVOKED,
} Answer;

Answer answer_read(const char *cell);

/* Whether the cell is empty, or has a word for that, such as "none" or "n/a". */
gboolean answer_is_nothing(const char *cell);

/* Whether the cell says that its member has no card. */
gboolean answer_is_no_card(const char *cell);
