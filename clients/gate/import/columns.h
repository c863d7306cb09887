/* Decides what each column of a sheet is for. */
#pragma once

#include "import/import.h"

/* Sets the source's layout, and tells how it reads the sheet. FALSE if it has complained instead.
 */
gboolean columns_find(Import *import, Source *source);
