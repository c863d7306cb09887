/* Which profile is a device's: a USB adapter's by serial number or socket, any other by its path.
 */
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

static gboolean looks_like(const RfidProfile *profile, const RfidPort *port)
{
    return g_strcmp0(profile->usb_model, port->model) == 0 &&
           g_strcmp0(profile->usb_serial, port->serial) == 0;
}

void rfid_identity_note_twins(GPtrArray *profiles, RfidPorts *ports)
{
    GPtrArray *list = rfid_ports_list(ports);

    for (guint i = 0; i < list->len; i++) {
        if (!((RfidPort *)list->pdata[i])->has_twin)
            continue;
        for (guint j = 0; j < profiles->len; j++) {
            RfidProfile *profile = profiles->pdata[j];

            if (!profile->usb_serial_is_shared && looks_like(profile, list->pdata[i]))
                profile->usb_serial_is_shared = profile->was_moved = TRUE;
        }
    }
}

static gboolean is_same_adapter(const RfidProfile *profile, const RfidPort *port)
{
    return looks_like(profile, port) && ((profile->usb_serial && !profile->usb_serial_is_shared) ||
                                         g_str_equal(profile->usb_path, port->usb_path));
}

static gboolean leads_to(const RfidProfile *profile, const char *node)
{
    g_autofree char *own = rfid_device_node(profile->device);

    return g_strcmp0(own, node) == 0;
}

RfidProfile *rfid_identity_find(GPtrArray *profiles, const RfidPlace *place)
{
    for (guint i = 0; i < profiles->len; i++) {
        RfidProfile *profile = profiles->pdata[i];

        if (profile->station == place->station &&
            (is_usb(place) ? is_same_adapter(profile, place->port)
                           : !profile->usb_model && g_str_equal(profile->device, place->device)))
            return profile;
    }
    for (guint i = 0; i < profiles->len && !is_usb(place); i++) {
        RfidProfile *profile = profiles->pdata[i];

        if (profile->station == place->station && !profile->usb_model &&
            rfid_profile_is_worth_keeping(profile) && leads_to(profile, place->node))
            return profile;
    }
    return NULL;
}

static RfidProfile *make(GPtrArray *profiles, const RfidPlace *place)
{
    RfidProfile *profile = rfid_profile_new(place->device, place->station);

    if (is_usb(place)) {
        profile->usb_model = g_strdup(place->port->model);
        profile->usb_serial = g_strdup(place->port->serial);
        profile->usb_serial_is_shared = place->port->has_twin;
        for (guint i = 0; i < profiles->len; i++) {
            const RfidProfile *other = profiles->pdata[i];

            profile->usb_serial_is_shared |=
                other->usb_serial_is_shared && looks_like(other, place->port);
        }
    }
    g_ptr_array_add(profiles, profile);
    return profile;
}

RfidProfile *rfid_identity_obtain(GPtrArray *profiles, const RfidPlace *place)
{
    RfidProfile *profile = rfid_identity_find(profiles, place);

    if (!profile)
        profile = make(profiles, place);
    if (is_usb(place) && (g_strcmp0(profile->device, place->port->device) != 0 ||
                          g_strcmp0(profile->usb_path, place->port->usb_path) != 0)) {
        profile->was_moved = TRUE;
        g_free(profile->device);
        g_free(profile->usb_path);
        profile->device = g_strdup(place->port->device);
        profile->usb_path = g_strdup(place->port->usb_path);
    }
    return profile;
}
