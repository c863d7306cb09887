/* Reads an .ods workbook (OpenDocument) from its unpacked parts. */
#pragma once

#include "import/workbook/grid.h"

gboolean ods_is(GHashTable *parts);
gboolean ods_read(GHashTable *parts, Grid *grid, GError **error);
