/* The value of a Key=value line in a configuration file, without its quotes and its comment. */
#pragma once

#include <glib.h>

/*
 * A comment starts at "#" or ";" after a space. In a list or a path, ";" is part of the value:
 * `keeps_semicolons` says so. Quotes count only in a value that starts with one.
 */
char *rfid_conf_value(const char *text, gboolean keeps_semicolons);
