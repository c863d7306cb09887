/* Badge numbers as people write them. The notation is decided for a whole column at once. */
#pragma once

#include "model/key.h"

/* What a column holds. It starts as zeros, and is shown every number before any is read. */
typedef struct {
    guint decimals; /* cells of digits alone, and among them: */
    guint shortest, longest;
    guint over_24_bits, over_32_bits;
    guint not_wiegand;
    guint led_by_zero;
    guint grouped;        /* with thousands separators */
    guint hex;            /* cells with a letter or 0x */
    guint64 sure_lengths; /* a bit for each length of a cell that cannot have lost zeros */
    gboolean typed;       /* no spreadsheet has touched it */
} NumberColumn;

/* Whether the text could be a badge's number in some notation, or the ruin of one. */
gboolean number_is_likely(const char *text);

void number_survey(NumberColumn *column, const char *text);

/* Reads the text in `notation`, or for NULL in the column's. `*used` is the one that was taken. */
gboolean number_read(const NumberColumn *column, const char *text, const char *notation, Key *key,
                     const char **used, GError **error);

/* As number_read(), in a sheet that has a column of facility codes. */
gboolean number_read_with_facility(const NumberColumn *column, const char *facility,
                                   const char *text, const char *notation, Key *key,
                                   const char **used, GError **error);

/* Reads a number that stands alone. */
gboolean number_read_typed(const char *text, const char *notation, Key *key, const char **used,
                           GError **error);

/* A notation in words. */
const char *number_explain(const char *notation);
