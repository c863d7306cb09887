/* USB serial adapters as the kernel sees them, and the programs that are known to take them. */
#include "doctor/doctor.h"

#include "doctor/machine.h"
#include "format/present.h"

#include <libudev.h>

typedef struct udev Udev;
typedef struct udev_device UdevDevice;
typedef struct udev_enumerate UdevEnumerate;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Udev, udev_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(UdevDevice, udev_device_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(UdevEnumerate, udev_enumerate_unref)

#define BRLTTY_CURE                                                                                \
    "Unless someone here uses a braille display, remove it and replug the reader:\n"               \
    "  sudo apt remove brltty"
#define GPSD_CURE                                                                                  \
    "Set USBAUTO=\"false\" in /etc/default/gpsd, take the port out of DEVICES there, and run:\n"   \
    "  sudo systemctl restart gpsd"
#define MODEM_MANAGER_CURE                                                                         \
    "Mark the port as a reader, and replug it. This command prints the udev rule and where to "    \
    "put it:\n"                                                                                    \
    "  rfidctl udev-rule"

/* The bridges that readers are built on, by how udev's PRODUCT starts. */
static const char *const bridges[][2] = {
    {"403/6001/", "FT232R"}, {"403/6015/", "FT231X"}, {"10c4/ea60/", "CP210x"},
    {"1a86/7523/", "CH340"}, {"1a86/5523/", "CH341"}, {"67b/2303/", "PL2303"},
};

static const char *cure_for(const char *program)
{
    if (g_str_equal(program, "brltty"))
        return BRLTTY_CURE;
    if (g_str_equal(program, "gpsd"))
        return GPSD_CURE;
    if (g_str_equal(program, "ModemManager"))
        return MODEM_MANAGER_CURE;
    return "If that is the reader's port, close the program; rfidd then opens the port "
           "automatically.";
}

gboolean check_holders(const char *device, Level level)
{
    g_autoptr(GArray) holders = machine_find_holders(device);
    guint daemon = bus_daemon_pid();
    gboolean found = FALSE;

    for (guint i = 0; i < holders->len; i++) {
        Process holder = g_array_index(holders, Process, i);

        /* The simulator is the other end of its port. */
        if (holder.pid == daemon || g_str_equal(holder.name, "rfid-sim"))
            continue;
        report_add(level, "port-held", cure_for(holder.name), "%s is in use by %s (pid %u)", device,
                   holder.name, holder.pid);
        found = TRUE;
    }
    return found;
}

static const char *property(UdevDevice *device, const char *name)
{
    const char *value = udev_device_get_property_value(device, name);

    return value ? value : "";
}

/* brltty drives a bridge through usbfs, which detaches the kernel's driver and ends the tty. */
static void check_interface(UdevDevice *interface, const Snapshot *snapshot)
{
    const char *driver = udev_device_get_driver(interface);
    const char *bridge = NULL;

    for (guint i = 0; i < G_N_ELEMENTS(bridges); i++)
        if (g_str_has_prefix(property(interface, "PRODUCT"), bridges[i][0]))
            bridge = bridges[i][1];
    if (!bridge || (driver && !g_str_equal(driver, "usbfs")))
        return;

    const char *where = udev_device_get_sysname(interface);
    guint brltty = machine_find_process("brltty");

    if (brltty)
        report_add(LEVEL_PROBLEM, "brltty", BRLTTY_CURE,
                   "The %s adapter at USB %s has no serial port: brltty (pid %u) mistakes such "
                   "adapters for braille displays",
                   bridge, where, brltty);
    else
        report_add(LEVEL_PROBLEM, "no-tty",
                   driver ? "Close the program or virtual machine that uses it, and replug it."
                          : "Replug it and read \"sudo dmesg\". After a kernel upgrade, reboot.",
                   "The %s adapter at USB %s has no serial port: %s", bridge, where,
                   driver ? "a program has taken it from the kernel" : "no driver is bound to it");
}

static gboolean is_readers_port(const Snapshot *snapshot, const char *node)
{
    for (guint i = 0; snapshot && i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];

        if (*dict_text(port, "name") && port_is_at(port, node))
            return TRUE;
    }
    return FALSE;
}

static void check_tty(UdevDevice *tty, const Snapshot *snapshot)
{
    const char *node = udev_device_get_devnode(tty);

    if (!node || !g_str_equal(property(tty, "ID_BUS"), "usb"))
        return;
    if (!is_readers_port(snapshot, node)) {
        /* Another port is of interest only while the user may be looking for the reader's. */
        if (!snapshot || snapshot->readers->len == 0)
            check_holders(node, LEVEL_NOTE);
        return;
    }
    if (*property(tty, "ID_MM_CANDIDATE") && !*property(tty, "ID_MM_DEVICE_IGNORE") &&
        !*property(tty, "ID_MM_PORT_IGNORE") && machine_find_process("ModemManager"))
        report_add(LEVEL_NOTE, "modem-manager", MODEM_MANAGER_CURE,
                   "ModemManager may send modem commands to %s each time it is plugged in", node);
    if (strstr(property(tty, "SYSTEMD_WANTS"), "gpsdctl"))
        report_add(LEVEL_NOTE, "gpsd", GPSD_CURE,
                   "gpsd's udev rule treats %s as a GPS receiver each time it is plugged in", node);
}

static void check_each(Udev *udev, const char *subsystem, const Snapshot *snapshot,
                       void (*check)(UdevDevice *device, const Snapshot *snapshot))
{
    g_autoptr(UdevEnumerate) enumerate = udev_enumerate_new(udev);
    struct udev_list_entry *entry = NULL;

    udev_enumerate_add_match_subsystem(enumerate, subsystem);
    udev_enumerate_scan_devices(enumerate);
    for (entry = udev_enumerate_get_list_entry(enumerate); entry;
         entry = udev_list_entry_get_next(entry)) {
        g_autoptr(UdevDevice) device =
            udev_device_new_from_syspath(udev, udev_list_entry_get_name(entry));

        if (device)
            check(device, snapshot);
    }
}

void check_adapters(const Snapshot *snapshot)
{
    g_autoptr(Udev) udev = udev_new();

    check_each(udev, "usb", snapshot, check_interface);
    check_each(udev, "tty", snapshot, check_tty);
}
