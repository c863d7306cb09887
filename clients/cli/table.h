/* Rows of text in aligned columns. */
#pragma once

#include "output.h"

typedef struct Table Table;

/* Every line starts with the indent. The headings are set apart by spaces, or NULL for none. */
Table *table_new(const char *indent, const char *headings);
void table_free(Table *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Table, table_free)

void table_cell(Table *table, Style style, const char *format, ...) G_GNUC_PRINTF(3, 4);
void table_end_row(Table *table);

/* A whole row of a label and its value; none where the value is empty. */
void table_pair(Table *table, const char *label, const char *value);

void table_print(const Table *table);
