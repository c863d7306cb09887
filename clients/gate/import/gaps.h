/* Finds rows that have lost cells, and a file that was cut off in its last row. */
#pragma once

#include "import/import.h"

typedef struct {
    const Source *source;
    const GArray *rows; /* the positions of the rows that have a card */
    guint width;        /* of a whole row */
    guint short_rows;
} Gaps;

Gaps gaps_find(const Source *source, const GArray *rows);

/* Fails if the file ends without a line break, in a row that looks unfinished. */
gboolean gaps_check_end(const Gaps *gaps, guint last_row, GError **error);

/* Whether the row may have lost cells. */
gboolean gaps_is_short(const Gaps *gaps, guint row);

/* Fails if a line break seems to have split the row at that index of `rows`. */
gboolean gaps_check_split(const Gaps *gaps, guint index, GError **error);

/* For a row that adds a badge. Fails if it alone is short, and lacks a limit that most rows have.
 */
gboolean gaps_check_new(const Gaps *gaps, guint row, GError **error);
