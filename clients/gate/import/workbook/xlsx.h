/* Reads an .xlsx workbook (Office Open XML) from its unpacked parts. */
#pragma once

#include "import/workbook/grid.h"

gboolean xlsx_is(GHashTable *parts);
gboolean xlsx_read(GHashTable *parts, Grid *grid, GError **error);
