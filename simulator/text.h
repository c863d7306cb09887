/* Numbers, hex, JSON members and errors, as the command language reads and writes them. */
#pragma once

#include <glib.h>

/* Sets the error and returns FALSE. */
gboolean fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Decimal, or hex after 0x. "what" names the number in the error. */
gboolean parse_number(const char *text, const char *what, int min, int max, int *out,
                      GError **error);
GByteArray *parse_hex(const char *text, GError **error);
void append_hex(GString *out, const guint8 *bytes, gsize length);

/* Appends to the open JSON object or array, after a comma where one is due. */
void json_add(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
void json_add_bool(GString *out, const char *key, gboolean value);
