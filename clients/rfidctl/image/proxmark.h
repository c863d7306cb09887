/* The Proxmark3 client's dumps, as JSON and as .bin. See docs/dump-files.md. */
#pragma once

#include "image/image.h"

gboolean proxmark_recognizes(JsonObject *root);
Image *proxmark_parse_json(JsonObject *root, GError **error);
Image *proxmark_parse_bin(GBytes *contents, GError **error);

JsonObject *proxmark_build_json(const Image *image);
GBytes *proxmark_build_bin(const Image *image);

/* Whether the contents of a file that names no chip suit this type of tag. */
gboolean proxmark_could_be(const Image *file, const char *type);

/*
 * Reads the file as one of this tag's type: settles an EM4x50's bit order against the tag, and
 * marks as uncertain the zeros that may stand for pages that the Proxmark could not read.
 */
void proxmark_interpret(Image *file, const Image *tag);
