/* The baud rates that a read-only reader can be set to. Errors are RFID_ERROR_INVALID_ARGS. */
#pragma once

#include <glib.h>

gboolean rfid_baud_check(guint baud, GError **error);
gboolean rfid_baud_parse(const char *text, guint *baud, GError **error);
