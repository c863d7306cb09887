/* libnfc's .mfd: the pages of an NTAG or Ultralight, and nothing else. */
#pragma once

#include "image/image.h"

/* Whether the bytes have the size of such a dump, or begin like one. */
gboolean mfd_recognizes(GBytes *contents);
Image *mfd_parse(GBytes *contents, GError **error);
