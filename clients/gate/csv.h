/* CSV that a spreadsheet opens without taking anyone's text for a formula. */
#pragma once

#include <stdio.h>

/* A NULL cell is empty. */
void csv_put_row(FILE *file, const char *const *cells, size_t count);

/* Takes out of a cell the apostrophes that csv_put_row() has put in. */
void csv_unguard(char *cell);
