/* What drivers need to know of a Hitag 1's memory. */
#pragma once

#define RFID_BLOCK_PAGES 4
/* From page 2 up to here, the pages need keys that no supported reader has. */
#define RFID_HITAG1_FIRST_PUBLIC_PAGE 16
