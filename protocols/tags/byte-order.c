/* The byte order in which a reader sends page 1 of a Hitag 1 or S. */
#include "protocols/tags/byte-order.h"

#include "protocols/tags/hitag1.h"

static const char *const order_names[] = {
    [RFID_ORDER_AIR] = "air", [RFID_ORDER_REVERSED] = "reversed"};

void rfid_byte_order_apply(RfidByteOrder order, guint8 *page)
{
    if (order == RFID_ORDER_REVERSED)
        memcpy(page, (guint8[]){page[3], page[2], page[1], page[0]}, RFID_PAGE_SIZE);
}

gboolean rfid_byte_order_is_irrelevant(const guint8 *page)
{
    return page[0] == page[3] && page[1] == page[2];
}

static RfidByteOrder order_shown(RfidTagType type, const guint8 *page1)
{
    gboolean (*fits)(const guint8 *) =
        type == RFID_TAG_HITAG_S ? rfid_hitag_s_is_in_air_order : rfid_hitag1_is_in_air_order;
    guint8 reversed[RFID_PAGE_SIZE];

    memcpy(reversed, page1, sizeof reversed);
    rfid_byte_order_apply(RFID_ORDER_REVERSED, reversed);
    if (fits(page1) == fits(reversed))
        return RFID_ORDER_UNCLEAR;
    return fits(page1) ? RFID_ORDER_AIR : RFID_ORDER_REVERSED;
}

RfidByteOrder rfid_byte_orders_recall(const RfidByteOrders *orders, RfidTagType type)
{
    if (!orders)
        return RFID_ORDER_AIR;
    return type == RFID_TAG_HITAG_S ? orders->hitag_s : orders->hitag1;
}

RfidByteOrder rfid_byte_orders_find(const RfidByteOrders *orders, RfidTagType type,
                                    const guint8 *page1)
{
    RfidByteOrder shown = orders ? order_shown(type, page1) : RFID_ORDER_UNCLEAR;

    return shown ? shown : rfid_byte_orders_recall(orders, type);
}

gboolean rfid_byte_orders_learn(RfidByteOrders *orders, RfidTagType type, const guint8 *page1)
{
    RfidByteOrder shown = order_shown(type, page1);
    RfidByteOrder known = rfid_byte_orders_recall(orders, type);

    if (!orders || !shown || shown == known)
        return FALSE;
    /* If two tags disagree, neither is believed. */
    *(type == RFID_TAG_HITAG_S ? &orders->hitag_s : &orders->hitag1) =
        known ? RFID_ORDER_UNCLEAR : shown;
    return TRUE;
}

static void save_order(RfidByteOrder order, const char *prefix, const char *name, GKeyFile *file,
                       const char *group)
{
    g_autofree char *key = g_strconcat(prefix, name, NULL);

    if (order)
        g_key_file_set_string(file, group, key, order_names[order]);
}

void rfid_byte_orders_save(const RfidByteOrders *orders, const char *prefix, GKeyFile *file,
                           const char *group)
{
    save_order(orders->hitag1, prefix, "Hitag1Order", file, group);
    save_order(orders->hitag_s, prefix, "HitagSOrder", file, group);
}

static RfidByteOrder load_order(const char *prefix, const char *name, GKeyFile *file,
                                const char *group)
{
    g_autofree char *key = g_strconcat(prefix, name, NULL);
    g_autofree char *text = g_key_file_get_string(file, group, key, NULL);

    for (guint order = RFID_ORDER_AIR; order < G_N_ELEMENTS(order_names); order++)
        if (g_strcmp0(text, order_names[order]) == 0)
            return order;
    return RFID_ORDER_UNCLEAR;
}

void rfid_byte_orders_load(RfidByteOrders *orders, const char *prefix, GKeyFile *file,
                           const char *group)
{
    orders->hitag1 = load_order(prefix, "Hitag1Order", file, group);
    orders->hitag_s = load_order(prefix, "HitagSOrder", file, group);
}
