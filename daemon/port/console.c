/* Recognizes a login console on a serial port. */
#include "daemon/port/console.h"

#include <grp.h>
#include <sys/stat.h>

#include "common/real-path.h"

/* Such as "ttyAMA0" for /dev/serial0. */
static char *kernel_name(const char *device)
{
    g_autofree char *node = rfid_real_path(device);

    return g_path_get_basename(node ? node : device);
}

static gboolean is_kernel_console(const char *device)
{
    g_autofree char *name = kernel_name(device);
    g_autofree char *active = NULL;

    if (!g_file_get_contents("/sys/class/tty/console/active", &active, NULL, NULL))
        return FALSE;

    g_auto(GStrv) names = g_strsplit(g_strstrip(active), " ", -1);
    return g_strv_contains((const char *const *)names, name);
}

static gboolean is_tty_group(gid_t id)
{
    struct group group, *found = NULL;
    char buffer[4096];

    return getgrnam_r("tty", &group, buffer, sizeof buffer, &found) == 0 && found &&
           found->gr_gid == id;
}

gboolean rfid_console_owns(const char *device)
{
    struct stat info;

    if (stat(device, &info) < 0)
        return FALSE;

    /* A getty sets this group and one of these modes, whatever udev had set. */
    mode_t mode = info.st_mode & ACCESSPERMS;
    if ((mode == 0620 || mode == 0600) && is_tty_group(info.st_gid))
        return TRUE;
    /* Under a console, access for the device's usual group would not last. */
    return is_kernel_console(device);
}

gboolean rfid_console_is_program(const char *holder)
{
    return strstr(holder, "getty (pid ") || g_str_has_prefix(holder, "login (pid ");
}

char *rfid_console_advice(const char *device)
{
    g_autofree char *name = kernel_name(device);

    return g_strdup_printf(
        "A login console is using %s. Turn it off with \"sudo systemctl mask --now "
        "serial-getty@%s.service\", remove any console= for this port from the kernel's command "
        "line, and reboot. On a Raspberry Pi, raspi-config does this: under Serial Port, turn the "
        "login shell off and the hardware on.",
        device, name);
}
