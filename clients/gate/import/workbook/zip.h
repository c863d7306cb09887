/* Unpacks the XML parts of a workbook's ZIP archive into memory. */
#pragma once

#include <glib.h>

/* A table from each part's path, in lower case, to its GString. Fails past the limit. */
GHashTable *zip_unpack(GBytes *contents, guint mebibytes, GError **error);
