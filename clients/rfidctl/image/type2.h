/* What other tools' dumps of NTAG and Ultralight tags leave unsaid. */
#pragma once

#include "image/image.h"

#define TYPE2_TYPE "ntag"
#define TYPE2_UID_BYTES 9

/* Whether some chip has this many pages. */
gboolean type2_has_size(guint pages);
/* Whether the first nine bytes are a UID with its two check bytes. */
gboolean type2_has_uid(const guint8 *bytes);
/* Sets the type and the ID, and marks the zeros that stand for pages that were not read. */
void type2_complete(Image *image);
/* Gives the file the bytes of the tag's lock pages that no write changes. */
void type2_adopt_fixed_bytes(Image *file, const Image *tag);
