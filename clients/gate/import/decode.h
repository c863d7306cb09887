/* A file's bytes as UTF-8. */
#pragma once

#include <glib.h>

#define FALLBACK_ENCODING "windows-1252"

/* `encoding` is NULL to go by the bytes. `*fell_back` is set where they do not tell. */
char *decode_text(GBytes *contents, const char *encoding, gboolean *fell_back, GError **error);
