/* The Flipper Zero's .nfc files of NTAG and Ultralight tags. See docs/dump-files.md. */
#pragma once

#include "image/image.h"

gboolean flipper_recognizes(const char *text);
Image *flipper_parse(const char *text, GError **error);
GBytes *flipper_build(const Image *image);
