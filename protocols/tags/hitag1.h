/* What drivers need to know of a Hitag 1's memory. */
#pragma once

#include "protocols/tags/hitag-s.h"

#define RFID_BLOCK_PAGES 4
/* From page 2 up to here, the pages need keys that no supported reader has. */
#define RFID_HITAG1_FIRST_PUBLIC_PAGE 16

/* Each of these takes page 1 in air order, or one that is being tried as such. */

/* Whether it is like a Hitag 1's, and would be locked against writing if read the other way. */
gboolean rfid_hitag1_is_in_air_order(const guint8 *page1);
/* Whether no block is locked, or the reserved bits are as delivered. */
gboolean rfid_hitag1_is_typical(const guint8 *page1);
/* Both, and not locked or made secret either. */
gboolean rfid_hitag1_is_as_delivered(const guint8 *page1);
