/* Reads a file of any kind that the gate takes. */
#pragma once

#include "import/import.h"

/* Adds its badges to the import, or complains. The name must outlive the import. */
void files_read(Import *import, const char *name, GBytes *contents);
