/* What a Hitag S's page 1 shows. Every page here is in air order, or is being tried as such. */
#pragma once

#include "protocols/tags/tag.h"

#define RFID_HITAG_CONFIG_PAGE 1
#define RFID_HITAG_S_SMALL_PAGES 8
/* Of a Hitag 1, and of the largest Hitag S. */
#define RFID_HITAG_PAGES 64

/* Whether the first byte could be CON0, which is read-only. */
gboolean rfid_hitag_s_is_in_air_order(const guint8 *page1);
/* Whether the page is like those of the Hitag S chips that are known. */
gboolean rfid_hitag_s_is_typical(const guint8 *page1);
/* Whether it is exactly one that such chips are delivered with. */
gboolean rfid_hitag_s_is_as_delivered(const guint8 *page1);
/* The page count that CON0 gives, or 0 for the reserved value, which some tags have. */
guint rfid_hitag_s_size(guint8 con0);
/* Whether the UID is of the kind that a Hitag S usually has. Only a hint. */
gboolean rfid_hitag_s_has_typical_uid(const guint8 *uid);
/*
 * If the new page 1 only adds locks to the old one: a bit for each added lock group, where bit 0 is
 * page 1, bit 1 pages 2-3, and so on. Otherwise 0.
 */
guint rfid_hitag_s_added_locks(const guint8 *old, const guint8 *config);
