/* A key that a Flipper Zero has saved. The file's name is the badge's. */
#pragma once

#include "import/import.h"

gboolean flipper_is(const char *text);

/* Fills the sheet, and sets the source's layout and notation. */
gboolean flipper_read(const char *text, Sheet *sheet, Source *source, GError **error);
