/* ListPorts. */
#include "daemon/registry/listing.h"

static void add_text(GVariantBuilder *row, const char *key, const char *text)
{
    if (text)
        g_variant_builder_add(row, "{sv}", key, g_variant_new_string(text));
}

static void describe_port(GVariantBuilder *row, const RfidPort *port)
{
    add_text(row, "vendor-id", port->vendor_id);
    add_text(row, "product-id", port->product_id);
    add_text(row, "vendor", port->vendor);
    add_text(row, "product", port->product);
    add_text(row, "serial", port->serial);
    if (port->has_twin)
        g_variant_builder_add(row, "{sv}", "serial-shared", g_variant_new_boolean(TRUE));
    add_text(row, "interface", port->interface);
    add_text(row, "usb-path", port->usb_path);
    add_text(row, "kernel-driver", port->kernel_driver);
}

static void describe_reader(GVariantBuilder *row, const RfidInventory *inventory,
                            const RfidEntry *entry)
{
    add_text(row, "name", entry->spec->name);
    add_text(row, "driver", entry->spec->klass->name);
    add_text(row, "source", entry->spec->source);
    if (entry->source == RFID_SOURCE_CONFIG && !entry->spec->file)
        g_variant_builder_add(row, "{sv}", "command-line", g_variant_new_boolean(TRUE));
    if (entry->spec->baud)
        g_variant_builder_add(row, "{sv}", "baud", g_variant_new_uint32(entry->spec->baud));
    if (rfid_lines_find_reader(inventory->lines, entry->spec->name)) {
        g_autofree char *path = rfid_reader_path(entry->spec->name);

        g_variant_builder_add(row, "{sv}", "reader", g_variant_new_object_path(path));
    }
    if (entry->left_at_once)
        add_text(row, "hint", RFID_VANISHED_HINT);
    if (!entry->node && entry->profile) {
        add_text(row, "serial", entry->profile->usb_serial);
        add_text(row, "usb-path", entry->profile->usb_path);
    }
}

/* One of entry and port may be NULL. */
static void add_row(GVariantBuilder *rows, const RfidInventory *inventory, const RfidEntry *entry,
                    const RfidPort *port)
{
    g_variant_builder_open(rows, G_VARIANT_TYPE_VARDICT);
    add_text(rows, "device", entry ? entry->spec->device : port->device);
    g_variant_builder_add(rows, "{sv}", "present", g_variant_new_boolean(!entry || entry->node));
    if (entry)
        describe_reader(rows, inventory, entry);
    if (port)
        describe_port(rows, port);
    g_variant_builder_close(rows);
}

GVariant *rfid_list_ports(const RfidInventory *inventory)
{
    GPtrArray *ports = rfid_ports_list(inventory->ports);
    GVariantBuilder rows;

    g_variant_builder_init(&rows, G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < inventory->list->entries->len; i++) {
        const RfidEntry *entry = inventory->list->entries->pdata[i];

        add_row(&rows, inventory, entry,
                entry->node ? rfid_ports_find(inventory->ports, entry->node) : NULL);
    }
    for (guint i = 0; i < ports->len; i++) {
        const RfidPort *port = ports->pdata[i];

        if (port->node && !rfid_reader_list_find_node(inventory->list, port->node))
            add_row(&rows, inventory, NULL, port);
    }
    return g_variant_new("(aa{sv})", &rows);
}
