/* Entries of an RWD QT's allow list: the four bytes of an ID that it compares, as hex. */
#pragma once

#include <glib.h>

/* Both add to an array of strings, leave out what is there already, and follow --notation. */
gboolean allowed_add_typed(GPtrArray *entries, const char *text, GError **error);

/* One ID a line. Empty lines, and all from a "#" on, do not count. */
gboolean allowed_add_file(GPtrArray *entries, const char *path, GError **error);

/* Takes the string. */
void allowed_add(GPtrArray *entries, char *entry);
