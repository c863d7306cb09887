/*
 * The byte order in which a reader sends page 1 of a Hitag 1 or S. Some readers may reverse it, and
 * a wrong guess turns a lock into another setting that can ruin the tag.
 */
#pragma once

#include "protocols/tags/tag.h"

typedef enum {
    RFID_ORDER_UNCLEAR,
    RFID_ORDER_AIR, /* As the tag sends it, and as clients see it */
    RFID_ORDER_REVERSED,
} RfidByteOrder;

/* What earlier tags have shown of one reader. The RWD QT's manual implies that the two differ. */
typedef struct {
    RfidByteOrder hitag1, hitag_s;
} RfidByteOrders;

/* In all of these, page1 is as the reader sent it, and orders is NULL if it uses air order. */

/* What earlier tags have shown. */
RfidByteOrder rfid_byte_orders_recall(const RfidByteOrders *orders, RfidTagType type);
/* The order that the page shows, or else the one that earlier tags have shown. */
RfidByteOrder rfid_byte_orders_find(const RfidByteOrders *orders, RfidTagType type,
                                    const guint8 *page1);
/* Returns whether the orders changed. */
gboolean rfid_byte_orders_learn(RfidByteOrders *orders, RfidTagType type, const guint8 *page1);

/* Converts between the reader's order and air order, in place. An unclear order changes nothing. */
void rfid_byte_order_apply(RfidByteOrder order, guint8 *page);
/* Whether the page reads the same in both orders. */
gboolean rfid_byte_order_is_irrelevant(const guint8 *page);

/* For a driver's notes. The keys begin with prefix. */
void rfid_byte_orders_save(const RfidByteOrders *orders, const char *prefix, GKeyFile *file,
                           const char *group);
void rfid_byte_orders_load(RfidByteOrders *orders, const char *prefix, GKeyFile *file,
                           const char *group);
