/* A file that "rfidctl record" has written. docs/recordings.md describes the format. */
#pragma once

#include <glib.h>

enum {
    RECORDING_MAX_MEBIBYTES = 64
};

/* The bytes of one read or one write of the host. */
typedef struct {
    gint64 time; /* in microseconds */
    gboolean from_host;
    GBytes *bytes;
} Transfer;

typedef struct {
    guint baud;
    gboolean has_firmware; /* the reader has named itself, so it answers commands */
    GArray *transfers;     /* in order of time */
} Recording;

/* An error names the file and the line. */
Recording *recording_load(const char *path, GError **error);
Recording *recording_parse(const char *name, GBytes *contents, GError **error);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)
