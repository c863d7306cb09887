/* The memory of NTAG and Ultralight chips: locks, one-way bits and the password. */
#pragma once

#include "tag.h"

enum {
    TYPE2_VERSION_BYTES = 8,
    TYPE2_PACK_BYTES = 2,
    TYPE2_ID_PAGES = 2,
    ULTRALIGHT_C_PAGES = 48,
};

/* The number of pages chooses the chip. */
gboolean type2_has_size(guint pages);
/* Fills the memory as the factory does. */
void type2_manufacture(Tag *tag);
/* To be called at power-up, which is when a lock on the configuration begins to count. */
void type2_latch(Tag *tag);

/* Each of these returns FALSE if the chip refuses, or does not have the command. */

gboolean type2_version(const Tag *tag, guint8 version[TYPE2_VERSION_BYTES]);
/* Four pages. After the last page that the chip shows, it goes on with page 0. */
gboolean type2_read(const Tag *tag, guint page, guint8 data[BLOCK_BYTES]);
gboolean type2_fast_read(const Tag *tag, guint first, guint last, GByteArray *data);
gboolean type2_write(Tag *tag, guint page, const guint8 *data);
gboolean type2_login(Tag *tag, const guint8 *password, guint8 pack[TYPE2_PACK_BYTES]);
