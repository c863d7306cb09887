/* Readers' names. */
#pragma once

#include <glib.h>

#define RFID_UNKNOWN_READER_FORMAT "No reader is named \"%s\". \"rfidctl ports\" lists them."

gboolean rfid_name_check(const char *name, GError **error);
/* The first of reader0, reader1, ... that is not taken. */
char *rfid_name_next_free(gboolean (*is_taken)(gconstpointer data, const char *name),
                          gconstpointer data);
/* The D-Bus object path of the reader of this name. */
char *rfid_reader_path(const char *name);
