/* Finds out which process has a port, as far as we are allowed to see. */
#include "daemon/port/holder.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "common/real-path.h"

/* The search runs on the main loop, and a name is not worth a delay. */
#define SEARCH_TIME_US 20000

/* A line of /proc/locks ends "PID MAJOR:MINOR:INODE START END". */
static gint64 find_lock(const struct stat *port)
{
    g_autofree char *locks = NULL;
    g_autofree char *file =
        g_strdup_printf(" %02x:%02x:%" G_GUINT64_FORMAT " ", major(port->st_dev),
                        minor(port->st_dev), (guint64)port->st_ino);

    if (!g_file_get_contents("/proc/locks", &locks, NULL, NULL))
        return 0;

    const char *pid = strstr(locks, file);
    while (pid && pid > locks && g_ascii_isdigit(pid[-1]))
        pid--;
    return pid ? g_ascii_strtoll(pid, NULL, 10) : 0;
}

static gboolean has_open(const char *pid, const char *node, gint64 deadline)
{
    g_autofree char *folder = g_build_filename("/proc", pid, "fd", NULL);
    g_autoptr(GDir) fds = g_dir_open(folder, 0, NULL);

    for (const char *fd; fds && g_get_monotonic_time() < deadline && (fd = g_dir_read_name(fds));) {
        g_autofree char *link = g_build_filename(folder, fd, NULL);
        g_autofree char *target = g_file_read_link(link, NULL);

        if (g_strcmp0(target, node) == 0)
            return TRUE;
    }
    return FALSE;
}

static gint64 find_opener(const char *device)
{
    gint64 deadline = g_get_monotonic_time() + SEARCH_TIME_US;
    g_autofree char *node = rfid_real_path(device);
    g_autoptr(GDir) processes = g_dir_open("/proc", 0, NULL);

    for (const char *name; node && processes && g_get_monotonic_time() < deadline &&
                           (name = g_dir_read_name(processes));) {
        gint64 pid = g_ascii_strtoll(name, NULL, 10);

        if (pid > 0 && pid != getpid() && has_open(name, node, deadline))
            return pid;
    }
    return 0;
}

char *rfid_describe_holder(const char *device)
{
    struct stat port;
    gint64 pid = stat(device, &port) == 0 ? find_lock(&port) : 0;

    if (!pid)
        pid = find_opener(device);
    if (!pid)
        return g_strdup("another program");

    g_autofree char *path = g_strdup_printf("/proc/%d/comm", (int)pid);
    g_autofree char *command = NULL;
    g_file_get_contents(path, &command, NULL, NULL);
    return g_strdup_printf("%s (pid %d)", command ? g_strstrip(command) : "another program",
                           (int)pid);
}
