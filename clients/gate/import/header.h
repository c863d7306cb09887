/* Finds the separator of a text file, and the row that is a sheet's header. */
#pragma once

#include "import/layout.h"

/* Reads CSV with whichever separator makes the most sense of it. */
Sheet *header_read_sheet(const char *text, GError **error);

/* Sets the layout's header, first row and width. The sheet must have a row. */
void header_find(const Sheet *sheet, const char *const *doors, Layout *layout);
