/* Writes a workbook's numeric cell as text, in the way that matters for a list of badges. */
#pragma once

#include <glib.h>

/* What a number format does to a value. */
typedef struct {
    gboolean is_date;
    gboolean is_scientific;
    char pattern[32]; /* "0" for each digit before the point, and the marks between them */
    guint decimals;
} CellFormat;

/* From a code such as "0000000000" or "dd/mm/yyyy". */
CellFormat cell_format_parse(const char *code);

/* The formats that .xlsx files refer to by a number alone. */
CellFormat cell_format_built_in(guint id);

/* A date is written like 2030-12-31. With `counts_from_1904`, day 0 is the first of that year. */
char *cell_format_apply(const CellFormat *format, const char *value, gboolean counts_from_1904);
