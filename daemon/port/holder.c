/* Finds out which process has a port, as far as we are allowed to see. */
#include "daemon/port/holder.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "common/real-path.h"
#include "common/text-file.h"

/* On a machine with very many open files, the search gives up after this time. */
#define SEARCH_TIME_US 200000
#define PTS_PREFIX "/dev/pts/"
#define LOCK_FILE_PREFIX "/run/lock/LCK.."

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

static gboolean is_master_of(const char *pid, const char *fd, const char *node)
{
    g_autofree char *path = g_build_filename("/proc", pid, "fdinfo", fd, NULL);
    g_autofree char *line = g_strdup_printf("tty-index:\t%s\n", node + strlen(PTS_PREFIX));
    g_autofree char *info = NULL;

    return g_file_get_contents(path, &info, NULL, NULL) && strstr(info, line);
}

/*
 * A program with both ends of a pseudo-terminal, such as socat, does not count. It stands for the
 * reader, and keeps our end open only to prevent a hang-up.
 */
static gboolean has_open(const char *pid, const char *node, gint64 deadline)
{
    g_autofree char *folder = g_build_filename("/proc", pid, "fd", NULL);
    g_autoptr(GDir) fds = g_dir_open(folder, 0, NULL);
    gboolean found = FALSE;

    for (const char *fd; fds && (fd = g_dir_read_name(fds));) {
        g_autofree char *link = g_build_filename(folder, fd, NULL);
        g_autofree char *target = g_file_read_link(link, NULL);

        if (g_get_monotonic_time() >= deadline ||
            (target && g_str_has_prefix(node, PTS_PREFIX) && g_str_has_suffix(target, "/ptmx") &&
             is_master_of(pid, fd, node)))
            return FALSE;
        found |= g_strcmp0(target, node) == 0;
    }
    return found;
}

static gint64 find_opener(const char *node)
{
    gint64 deadline = g_get_monotonic_time() + SEARCH_TIME_US;
    g_autoptr(GDir) processes = g_dir_open("/proc", 0, NULL);

    for (const char *name;
         processes && g_get_monotonic_time() < deadline && (name = g_dir_read_name(processes));) {
        gint64 pid = g_ascii_strtoll(name, NULL, 10);

        if (pid > 0 && pid != getpid() && has_open(name, node, deadline))
            return pid;
    }
    return 0;
}

/* Programs such as minicom leave their pid in a lock file, which every user can read. */
static gint64 find_lock_file(const char *node)
{
    g_autofree char *name = g_path_get_basename(node);
    g_autofree char *path = g_strconcat(LOCK_FILE_PREFIX, name, NULL);
    g_autoptr(GBytes) contents =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? rfid_file_load_up_to(path, 1, NULL) : NULL;

    if (!contents)
        return 0;

    g_autofree char *text = g_strndup(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
    gint64 pid = text ? g_ascii_strtoll(text, NULL, 10) : 0;
    return pid > 0 && pid <= G_MAXINT && (kill((pid_t)pid, 0) == 0 || errno == EPERM) ? pid : 0;
}

static gint64 find_user(const char *device)
{
    g_autofree char *node = rfid_real_path(device);
    gint64 pid = node ? find_lock_file(node) : 0;

    return pid || !node ? pid : find_opener(node);
}

gboolean rfid_is_held(const char *device)
{
    return find_user(device) != 0;
}

char *rfid_describe_holder(const char *device)
{
    struct stat port;
    gint64 pid = stat(device, &port) == 0 ? find_lock(&port) : 0;

    if (!pid)
        pid = find_user(device);
    if (!pid)
        return g_strdup("another program");

    g_autofree char *path = g_strdup_printf("/proc/%d/comm", (int)pid);
    g_autofree char *command = NULL;
    g_file_get_contents(path, &command, NULL, NULL);
    return g_strdup_printf("%s (pid %d)", command ? g_strstrip(command) : "another program",
                           (int)pid);
}
