/* Reads the cells of one sheet of an .xlsx workbook. */
#pragma once

#include "import/workbook/grid.h"
#include "import/workbook/xlsx-shared.h"

/* The grid's tab must have been begun. */
gboolean xlsx_sheet_read(const GString *part, const XlsxShared *shared, Grid *grid, GError **error);
