/* Reads the sheets of an .xlsx or .ods file. */
#pragma once

#include "import/workbook/grid.h"

gboolean workbook_is(GBytes *contents);

/* The sheets that are not empty, as an array of Tab. The limit is for the unpacked size. */
GPtrArray *workbook_read(GBytes *contents, guint mebibytes, GError **error);
