/* What drivers need to know of a Hitag S's page 1. */
#pragma once

#include "protocols/tags/tag.h"

#define RFID_HITAG_CONFIG_PAGE 1
#define RFID_HITAG_S_SMALL_PAGES 8
/* Of a Hitag 1, and of the largest Hitag S. */
#define RFID_HITAG_PAGES 64

typedef enum {
    RFID_ORDER_UNCLEAR,
    RFID_ORDER_AIR,      /* CON0 first */
    RFID_ORDER_REVERSED, /* CON0 last */
} RfidByteOrder;

/* CON0 is the end whose top two bits are set, where the other end's are not. */
RfidByteOrder rfid_hitag_s_order(const guint8 *page1);
/* Whether either end could be CON0. */
gboolean rfid_hitag_s_is_plausible(const guint8 *page1);
/* The page count that CON0 gives, or 0 for the reserved value, which is met all the same. */
guint rfid_hitag_s_size(guint8 con0);
/* Whether the UID is of the kind that a Hitag S usually has. Only a hint. */
gboolean rfid_hitag_s_has_typical_uid(const guint8 *uid);
/* Whether the new page 1 differs from the old by the lock on page 1 and nothing else. */
gboolean rfid_hitag_s_only_seals(const guint8 *old, const guint8 *config);
