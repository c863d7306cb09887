/* From the rows of a sheet to badges. */
#pragma once

#include "import/import.h"

void rows_read(Import *import, const Source *source);
