/*
 * Tells when one of some paths may have come or gone. GFileMonitor will not do: it polls for a
 * directory that is missing, as /dev/serial is with no adapter, and does not follow links.
 */
#include "daemon/registry/path-watch.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/inotify.h>

#define EVENTS (IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF | IN_MOVE_SELF | IN_ONLYDIR)
#define MOST_LINKS 8

struct RfidPathWatch {
    int fd;
    guint source;
    GHashTable *names; /* From each watch descriptor to the set of names that matter there */
    void (*changed)(gpointer data);
    gpointer data;
};

static GHashTable *names_new(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);
}

static gboolean matters(const RfidPathWatch *watch, const struct inotify_event *event)
{
    GHashTable *names = g_hash_table_lookup(watch->names, GINT_TO_POINTER(event->wd));

    if (event->mask & IN_Q_OVERFLOW)
        return TRUE;
    return names && (!event->len || g_hash_table_contains(names, event->name));
}

static gboolean on_events(int fd, GIOCondition condition, gpointer data)
{
    RfidPathWatch *watch = data;
    _Alignas(struct inotify_event) char buffer[4096];
    gssize len = read(fd, buffer, sizeof buffer);

    for (gssize at = 0; at < len;) {
        const struct inotify_event *event = (const struct inotify_event *)(buffer + at);

        if (matters(watch, event)) {
            watch->changed(watch->data);
            break;
        }
        at += sizeof *event + event->len;
    }
    return G_SOURCE_CONTINUE;
}

RfidPathWatch *rfid_path_watch_new(void (*changed)(gpointer data), gpointer data)
{
    RfidPathWatch *watch = g_new0(RfidPathWatch, 1);

    *watch = (RfidPathWatch){.fd = -1, .names = names_new(), .changed = changed, .data = data};
    return watch;
}

void rfid_path_watch_free(RfidPathWatch *watch)
{
    g_clear_handle_id(&watch->source, g_source_remove);
    if (watch->fd >= 0)
        close(watch->fd);
    g_hash_table_unref(watch->names);
    g_free(watch);
}

static gboolean watch_name(RfidPathWatch *watch, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    int descriptor = inotify_add_watch(watch->fd, folder, EVENTS);

    if (descriptor < 0)
        return FALSE;

    GHashTable *names = g_hash_table_lookup(watch->names, GINT_TO_POINTER(descriptor));
    if (!names) {
        names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_hash_table_insert(watch->names, GINT_TO_POINTER(descriptor), names);
    }
    g_hash_table_add(names, g_path_get_basename(path));
    return TRUE;
}

/* Watches the nearest directory that exists, for the next name on the way. */
static gboolean watch_way_to(RfidPathWatch *watch, const char *path)
{
    g_autofree char *step = g_strdup(path);
    gboolean has_climbed = FALSE;

    while (!watch_name(watch, step)) {
        if ((errno != ENOENT && errno != ENOTDIR) || g_str_equal(step, "/"))
            return FALSE;

        char *parent = g_path_get_dirname(step);
        g_free(step);
        step = parent;
        has_climbed = TRUE;
    }
    /* The directory was made just before we began to watch for it. */
    return !has_climbed || !g_file_test(step, G_FILE_TEST_IS_DIR);
}

static gboolean watch_path(RfidPathWatch *watch, const char *path)
{
    g_autofree char *next = g_strdup(path);

    for (guint links = 0; next && links < MOST_LINKS; links++) {
        if (!watch_way_to(watch, next))
            return FALSE;
        /* The going of what a link leads to shows on its line, and /dev/pts is a busy place. */
        if (g_file_test(next, G_FILE_TEST_EXISTS))
            return TRUE;

        g_autofree char *folder = g_path_get_dirname(next);
        g_autofree char *target = g_file_read_link(next, NULL);
        g_free(next);
        next = target ? g_canonicalize_filename(target, folder) : NULL;
    }
    return TRUE;
}

gboolean rfid_path_watch_set(RfidPathWatch *watch, const GPtrArray *paths)
{
    g_autoptr(GHashTable) old = watch->names;
    gboolean is_complete = TRUE;
    GHashTableIter iter;
    gpointer descriptor;

    if (watch->fd < 0 && paths->len) {
        watch->fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
        if (watch->fd >= 0)
            watch->source = g_unix_fd_add(watch->fd, G_IO_IN, on_events, watch);
    }
    watch->names = names_new();
    for (guint i = 0; i < paths->len; i++)
        is_complete &= watch_path(watch, paths->pdata[i]);

    g_hash_table_iter_init(&iter, old);
    while (g_hash_table_iter_next(&iter, &descriptor, NULL))
        if (!g_hash_table_contains(watch->names, descriptor))
            inotify_rm_watch(watch->fd, GPOINTER_TO_INT(descriptor));
    return is_complete;
}
