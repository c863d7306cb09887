/* Each kind of file becomes a sheet, and all sheets become badges in the same way. */
#pragma once

#include "import/columns.h"
#include "import/import.h"

typedef struct {
    Place place;
    Sheet *sheet;
    Layout layout;
    const char *notation;       /* where the format fixes it */
    gboolean is_from_a_program; /* no spreadsheet has touched it */
} Source;

/* These add to the source's sheet, and set the rest. */
gboolean esp_rfid_is(const char *text);
gboolean esp_rfid_read(Import *import, const char *text, Source *source, GError **error);

gboolean flipper_is(const char *text);
gboolean flipper_read(const char *text, Source *source, GError **error);

void rows_read(Import *import, const Source *source);
