/* Which record is a device's: a USB adapter's by serial number or socket, any other by its path. */
#include "daemon/registry/identity.h"

#include <errno.h>

#include "common/real-path.h"

char *rfid_device_node(const char *device)
{
    char *node = rfid_real_path(device);

    /* Whatever else is wrong, trying to open it gives the fault that explains it. */
    if (!node && errno != ENOENT && errno != ENOTDIR)
        return g_strdup(device);
    return node;
}

static gboolean is_usb(const RfidPlace *place)
{
    return place->port && place->port->is_usb;
}

static gboolean looks_like(const RfidRecord *record, const RfidPort *port)
{
    return g_strcmp0(record->usb_model, port->model) == 0 &&
           g_strcmp0(record->usb_serial, port->serial) == 0;
}

void rfid_identity_note_twins(GPtrArray *records, RfidPorts *ports)
{
    GPtrArray *list = rfid_ports_list(ports);

    for (guint i = 0; i < list->len; i++) {
        if (!((RfidPort *)list->pdata[i])->has_twin)
            continue;
        for (guint j = 0; j < records->len; j++)
            if (looks_like(records->pdata[j], list->pdata[i]))
                ((RfidRecord *)records->pdata[j])->usb_serial_is_shared = TRUE;
    }
}

static gboolean is_same_adapter(const RfidRecord *record, const RfidPort *port)
{
    return looks_like(record, port) && ((record->usb_serial && !record->usb_serial_is_shared) ||
                                        g_str_equal(record->usb_path, port->usb_path));
}

static gboolean leads_to(const RfidRecord *record, const char *node)
{
    g_autofree char *own = rfid_device_node(record->device);

    return g_strcmp0(own, node) == 0;
}

RfidRecord *rfid_identity_find(GPtrArray *records, const RfidPlace *place)
{
    for (guint i = 0; i < records->len; i++) {
        RfidRecord *record = records->pdata[i];

        if (record->station == place->station &&
            (is_usb(place) ? is_same_adapter(record, place->port)
                           : !record->usb_model && g_str_equal(record->device, place->device)))
            return record;
    }
    for (guint i = 0; i < records->len && !is_usb(place); i++) {
        RfidRecord *record = records->pdata[i];

        if (record->station == place->station && !record->usb_model &&
            rfid_record_is_worth_keeping(record) && leads_to(record, place->node))
            return record;
    }
    return NULL;
}

static RfidRecord *make(GPtrArray *records, const RfidPlace *place)
{
    RfidRecord *record = rfid_record_new(place->device, place->station);

    if (is_usb(place)) {
        record->usb_model = g_strdup(place->port->model);
        record->usb_serial = g_strdup(place->port->serial);
        record->usb_serial_is_shared = place->port->has_twin;
        for (guint i = 0; i < records->len; i++) {
            const RfidRecord *other = records->pdata[i];

            record->usb_serial_is_shared |=
                other->usb_serial_is_shared && looks_like(other, place->port);
        }
    }
    g_ptr_array_add(records, record);
    return record;
}

RfidRecord *rfid_identity_obtain(GPtrArray *records, const RfidPlace *place)
{
    RfidRecord *record = rfid_identity_find(records, place);

    if (!record)
        record = make(records, place);
    if (is_usb(place)) {
        g_free(record->device);
        g_free(record->usb_path);
        record->device = g_strdup(place->port->device);
        record->usb_path = g_strdup(place->port->usb_path);
    }
    return record;
}
