/* What drivers need to know of a Hitag 1's memory. */
#pragma once

#include "protocols/tags/hitag-s.h"

#define RFID_BLOCK_PAGES 4
/* From page 2 up to here, the pages need keys that no supported reader has. */
#define RFID_HITAG1_FIRST_PUBLIC_PAGE 16

/* Reversed where the reserved bits are as delivered in that order alone; else air order. */
RfidByteOrder rfid_hitag1_order(const guint8 *page1);
