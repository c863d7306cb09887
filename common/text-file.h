/* Small files that people save with any editor, on any system. */
#pragma once

#include <glib.h>

/* The whole file, which may be a pipe; "-" is standard input. Refuses more than 1 MiB. */
GBytes *rfid_file_load(const char *path, GError **error);
GBytes *rfid_file_load_up_to(const char *path, guint mebibytes, GError **error);

/*
 * The contents as UTF-8 with "\n" line ends and no byte-order mark, or NULL where they are not
 * text. Bytes of a legacy code page become U+FFFD, so they can only ever serve as a comment.
 */
char *rfid_text_decode(GBytes *contents);

/* The lines of a text file, each trimmed. Empty ones stay, so that lines can be counted. */
GStrv rfid_text_file_lines(const char *path, GError **error);
