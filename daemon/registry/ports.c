/* The serial ports that udev knows, kept up to date. Nothing here opens one. */
#include "daemon/registry/ports.h"

#include <errno.h>
#include <glib-unix.h>
#include <libudev.h>
#include <stdlib.h>

#include "common/real-path.h"
#include "daemon/system/log.h"

struct RfidPorts {
    struct udev *udev;
    struct udev_monitor *monitor;
    guint watch;
    GPtrArray *list;
    void (*changed)(gpointer data);
    gpointer data;
};

static void port_free(RfidPort *port)
{
    char *strings[] = {port->syspath,       port->device,      port->vendor_id, port->product_id,
                       port->vendor,        port->product,     port->serial,    port->interface,
                       port->kernel_driver, port->usb_path,    port->model,     port->marked_driver,
                       port->marked_name,   port->marked_baud, port->node};

    for (guint i = 0; i < G_N_ELEMENTS(strings); i++)
        g_free(strings[i]);
    g_free(port);
}

static gboolean is_usb_name(const char *name)
{
    return g_str_has_prefix(name, "ttyUSB") || g_str_has_prefix(name, "ttyACM");
}

static gboolean udev_is_running(void)
{
    return g_file_test("/run/udev/control", G_FILE_TEST_EXISTS);
}

static char *text_or_null(const char *text)
{
    return text && *text ? g_strstrip(g_utf8_make_valid(text, -1)) : NULL;
}

/* udev's property, or where no rule has set it, the attribute of a parent device. */
static char *look_up(struct udev_device *device, const char *property, struct udev_device *parent,
                     const char *attribute)
{
    const char *value = udev_device_get_property_value(device, property);

    if (!value && parent)
        value = udev_device_get_sysattr_value(parent, attribute);
    return text_or_null(value);
}

/* The device's own string comes first here, as udev's has underscores for spaces. */
static char *look_up_words(struct udev_device *device, const char *property,
                           struct udev_device *usb, const char *attribute)
{
    char *words = usb ? text_or_null(udev_device_get_sysattr_value(usb, attribute)) : NULL;

    return words ? words : look_up(device, property, NULL, NULL);
}

static void describe_usb(RfidPort *port, struct udev_device *device)
{
    struct udev_device *usb =
        udev_device_get_parent_with_subsystem_devtype(device, "usb", "usb_device");
    struct udev_device *interface =
        udev_device_get_parent_with_subsystem_devtype(device, "usb", "usb_interface");
    struct udev_device *parent = udev_device_get_parent(device);
    const char *socket = parent ? udev_device_get_sysattr_value(parent, "port_number") : NULL;

    port->vendor_id = look_up(device, "ID_VENDOR_ID", usb, "idVendor");
    port->product_id = look_up(device, "ID_MODEL_ID", usb, "idProduct");
    port->vendor = look_up_words(device, "ID_VENDOR", usb, "manufacturer");
    port->product = look_up_words(device, "ID_MODEL", usb, "product");
    port->serial = look_up(device, "ID_SERIAL_SHORT", usb, "serial");
    port->interface = look_up(device, "ID_USB_INTERFACE_NUM", interface, "bInterfaceNumber");
    port->kernel_driver = look_up(device, "ID_USB_DRIVER", NULL, NULL);
    if (!port->kernel_driver && interface)
        port->kernel_driver = text_or_null(udev_device_get_driver(interface));
    port->usb_path = look_up(device, "ID_PATH", NULL, NULL);
    if (!port->usb_path)
        port->usb_path = text_or_null(udev_device_get_devpath(interface ? interface : device));
    port->model = g_strdup_printf("%s:%s:%s:%d", port->vendor_id ? port->vendor_id : "",
                                  port->product_id ? port->product_id : "",
                                  port->interface ? port->interface : "",
                                  socket ? (int)g_ascii_strtoll(socket, NULL, 10) : 0);
}

static RfidPort *port_new(struct udev_device *device)
{
    const char *name = udev_device_get_sysname(device);
    const char *node = udev_device_get_devnode(device);
    gboolean is_usb = is_usb_name(name);

    if (!node || !(is_usb || udev_device_get_property_value(device, "RFIDD_DRIVER")))
        return NULL;

    RfidPort *port = g_new0(RfidPort, 1);
    port->syspath = g_strdup(udev_device_get_syspath(device));
    port->device = g_utf8_make_valid(node, -1);
    port->is_usb = is_usb;
    port->marked_driver = look_up(device, "RFIDD_DRIVER", NULL, NULL);
    port->marked_name = look_up(device, "RFIDD_NAME", NULL, NULL);
    port->marked_baud = look_up(device, "RFIDD_BAUD", NULL, NULL);
    if (is_usb)
        describe_usb(port, device);
    return port;
}

static int compare_ports(gconstpointer a, gconstpointer b)
{
    return strverscmp((*(RfidPort *const *)a)->device, (*(RfidPort *const *)b)->device);
}

static void update(RfidPorts *ports, struct udev_device *device, gboolean is_gone)
{
    RfidPort *port = is_gone ? NULL : port_new(device);

    for (guint i = ports->list->len; i-- > 0;) {
        const RfidPort *old = ports->list->pdata[i];

        if (g_str_equal(old->syspath, udev_device_get_syspath(device)) ||
            (port && g_str_equal(old->device, port->device)))
            g_ptr_array_remove_index(ports->list, i);
    }
    if (port)
        g_ptr_array_add(ports->list, port);
    g_ptr_array_sort(ports->list, compare_ports);
}

/* Its identity and marks are not known before udev's rules have run, and an event follows. */
static gboolean awaits_rules(struct udev_device *device)
{
    return !udev_device_get_is_initialized(device) &&
           !udev_device_get_property_value(device, "ID_PATH") &&
           !udev_device_get_property_value(device, "ID_SERIAL_SHORT") &&
           !udev_device_get_property_value(device, "RFIDD_DRIVER") && udev_is_running();
}

void rfid_ports_enumerate(RfidPorts *ports)
{
    struct udev_enumerate *found = udev_enumerate_new(ports->udev);
    struct udev_list_entry *entry;

    g_ptr_array_set_size(ports->list, 0);
    udev_enumerate_add_match_subsystem(found, "tty");
    udev_enumerate_scan_devices(found);
    for (entry = udev_enumerate_get_list_entry(found); entry;
         entry = udev_list_entry_get_next(entry)) {
        struct udev_device *device =
            udev_device_new_from_syspath(ports->udev, udev_list_entry_get_name(entry));

        if (device && !awaits_rules(device))
            update(ports, device, FALSE);
        udev_device_unref(device);
    }
    udev_enumerate_unref(found);
}

static gboolean on_event(int fd, GIOCondition condition, gpointer data)
{
    RfidPorts *ports = data;
    struct udev_device *device = udev_monitor_receive_device(ports->monitor);

    if (device)
        update(ports, device, g_strcmp0(udev_device_get_action(device), "remove") == 0);
    else if (errno == ENOBUFS) /* Events were lost */
        rfid_ports_enumerate(ports);
    else
        return G_SOURCE_CONTINUE;
    udev_device_unref(device);
    ports->changed(ports->data);
    return G_SOURCE_CONTINUE;
}

RfidPorts *rfid_ports_new(void (*changed)(gpointer data), gpointer data)
{
    RfidPorts *ports = g_new0(RfidPorts, 1);

    ports->changed = changed;
    ports->data = data;
    ports->list = g_ptr_array_new_with_free_func((GDestroyNotify)port_free);
    ports->udev = udev_new();

    /* Listening begins before the listing, so that no port falls between the two. */
    ports->monitor = udev_monitor_new_from_netlink(ports->udev, "udev");
    if (ports->monitor &&
        udev_monitor_filter_add_match_subsystem_devtype(ports->monitor, "tty", NULL) >= 0 &&
        udev_monitor_enable_receiving(ports->monitor) >= 0)
        ports->watch = g_unix_fd_add(udev_monitor_get_fd(ports->monitor), G_IO_IN, on_event, ports);
    else
        rfid_log_plain(LOG_WARNING, "Cannot listen to udev. USB ports that are plugged in later "
                                    "are found only if the configuration names their path.");
    rfid_ports_enumerate(ports);
    return ports;
}

void rfid_ports_free(RfidPorts *ports)
{
    g_clear_handle_id(&ports->watch, g_source_remove);
    udev_monitor_unref(ports->monitor);
    udev_unref(ports->udev);
    g_ptr_array_unref(ports->list);
    g_free(ports);
}

GPtrArray *rfid_ports_list(RfidPorts *ports)
{
    return ports->list;
}

const RfidPort *rfid_ports_find(RfidPorts *ports, const char *node)
{
    for (guint i = 0; i < ports->list->len; i++)
        if (g_strcmp0(((RfidPort *)ports->list->pdata[i])->node, node) == 0)
            return ports->list->pdata[i];
    return NULL;
}

static gboolean are_twins(const RfidPort *a, const RfidPort *b)
{
    return a->node && b->node && a->serial && g_strcmp0(a->serial, b->serial) == 0 &&
           g_str_equal(a->model, b->model) && !g_str_equal(a->usb_path, b->usb_path);
}

void rfid_ports_look(RfidPorts *ports)
{
    for (guint i = 0; i < ports->list->len; i++) {
        RfidPort *port = ports->list->pdata[i];

        g_free(port->node);
        port->node = rfid_real_path(port->device);
        port->has_twin = FALSE;
        for (guint j = 0; j < i; j++) {
            RfidPort *other = ports->list->pdata[j];

            if (are_twins(port, other))
                port->has_twin = other->has_twin = TRUE;
        }
    }
}

gboolean rfid_ports_will_describe(const char *node)
{
    return g_str_has_prefix(node, "/dev/") && is_usb_name(node + strlen("/dev/")) &&
           udev_is_running();
}
