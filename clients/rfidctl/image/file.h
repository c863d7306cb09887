/* Dump files: telling the formats apart, and saving without ever losing an older file. */
#pragma once

#include "image/image.h"

#include <stdio.h>

typedef enum {
    FORMAT_RFIDD,
    FORMAT_PROXMARK,
    FORMAT_BIN,
    FORMAT_MFD,
    FORMAT_NFC,
} FileFormat;

/* The format of that name or, with NULL, the one that the path's ending suggests. */
gboolean file_choose_format(const char *name, const char *path, FileFormat *format, GError **error);

/* Finds out early what would make file_save() fail. */
gboolean file_check_writable(const char *path, GError **error);

/* On a terminal, asks before a file is replaced. A "dump" typed for "restore" would lose the
 * backup. */
gboolean file_may_replace(const char *path, GError **error);

/* A new file in place of any old one, readable by its owner alone. "-" is standard output. */
FILE *file_create(const char *path, GError **error);

/* Replaces the file in one step, readable by its owner alone. "-" is standard output. */
gboolean file_save(const char *path, FileFormat format, const Image *image, GError **error);

/* Goes by the contents, not the name. */
Image *file_load(const char *path, GError **error);
