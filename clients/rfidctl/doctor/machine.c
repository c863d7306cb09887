/* What /proc tells of other programs. */
#include "doctor/machine.h"

#include "common/real-path.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

static GArray *list_processes(void)
{
    GArray *processes = g_array_new(FALSE, FALSE, sizeof(Process));
    g_autoptr(GDir) proc = g_dir_open("/proc", 0, NULL);

    for (const char *entry; proc && (entry = g_dir_read_name(proc));) {
        g_autofree char *path = g_build_filename("/proc", entry, "comm", NULL);
        g_autofree char *name = NULL;
        guint64 pid = 0;

        if (g_ascii_string_to_unsigned(entry, 10, 1, G_MAXINT, &pid, NULL) &&
            g_file_get_contents(path, &name, NULL, NULL)) {
            Process process = {pid, g_intern_string(g_strchomp(name))};

            g_array_append_val(processes, process);
        }
    }
    return processes;
}

guint machine_find_process(const char *name)
{
    g_autoptr(GArray) processes = list_processes();

    for (guint i = 0; i < processes->len; i++)
        if (g_str_equal(g_array_index(processes, Process, i).name, name))
            return g_array_index(processes, Process, i).pid;
    return 0;
}

/* By the links' text, since following them all could hang on a dead network file system. */
static gboolean has_open(guint pid, const char *real_path)
{
    g_autofree char *directory = g_strdup_printf("/proc/%u/fd", pid);
    g_autoptr(GDir) descriptors = g_dir_open(directory, 0, NULL);

    for (const char *entry; descriptors && (entry = g_dir_read_name(descriptors));) {
        g_autofree char *link = g_build_filename(directory, entry, NULL);
        g_autofree char *target = g_file_read_link(link, NULL);

        if (g_strcmp0(target, real_path) == 0)
            return TRUE;
    }
    return FALSE;
}

GArray *machine_find_holders(const char *device)
{
    GArray *holders = g_array_new(FALSE, FALSE, sizeof(Process));
    g_autofree char *real_path = rfid_real_path(device);
    g_autofree char *locks = NULL;
    struct stat node;

    if (!real_path || stat(real_path, &node) != 0)
        return holders;

    g_autoptr(GArray) processes = list_processes();

    /* Unlike descriptors, locks are shown to every user. */
    g_file_get_contents("/proc/locks", &locks, NULL, NULL);
    for (guint i = 0; i < processes->len; i++) {
        Process process = g_array_index(processes, Process, i);
        g_autofree char *lock =
            g_strdup_printf(" %u %02x:%02x:%llu ", process.pid, major(node.st_dev),
                            minor(node.st_dev), (unsigned long long)node.st_ino);

        if ((locks && strstr(locks, lock)) || has_open(process.pid, real_path))
            g_array_append_val(holders, process);
    }
    return holders;
}
