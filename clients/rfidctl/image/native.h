/* Our own dump format: JSON that keeps each page's state. See docs/dump-files.md. */
#pragma once

#include "image/image.h"

gboolean native_recognizes(JsonObject *root);
Image *native_parse(JsonObject *root, GError **error);
JsonObject *native_build(const Image *image);
