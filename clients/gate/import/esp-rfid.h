/* The user list that esp-rfid saves as a backup. */
#pragma once

#include "import/import.h"

gboolean esp_rfid_is(const char *text);

/* Fills the sheet, and sets the source's layout. */
gboolean esp_rfid_read(Import *import, const char *text, Sheet *sheet, Source *source,
                       GError **error);
