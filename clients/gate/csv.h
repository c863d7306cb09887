/* CSV that a spreadsheet opens without taking anyone's text for a formula. */
#pragma once

#include <stdio.h>

/* The header of an export. Version 2 of that format adds the last column. */
#define CSV_BADGE_COLUMNS 8
extern const char *const csv_badge_header[CSV_BADGE_COLUMNS + 1];

/* A NULL cell is empty. */
void csv_put_row(FILE *file, const char *const *cells, size_t count);

/* Takes out of a cell the apostrophes that csv_put_row() has put in. */
void csv_unguard(char *cell);
