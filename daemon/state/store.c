/* The state file: every reader's profile, saved atomically and off the main loop. */
#include "daemon/state/store.h"

#include <errno.h>
#include <gio/gio.h>
#include <unistd.h>

#include "common/error.h"
#include "common/text-file.h"
#include "daemon/system/log.h"

#define FILE_NAME "readers.state"
#define HEAD_GROUP "rfidd"
#define FORMAT_VERSION 1
#define LARGEST_MEBIBYTES 4

typedef struct {
    RfidSaved saved;
    gpointer data;
} Waiter;

struct RfidStore {
    char *directory;
    char *path;
    GPtrArray *profiles;
    GError *unreadable;
    char *on_disk; /* Or on its way there; NULL after a failure */
    gboolean is_saving;
    gboolean is_dirty;
    guint idle;
    GArray *waiting; /* For the next save */
    GArray *served;  /* By the save under way */
};

static gboolean parse(GKeyFile *file, const char *path, GError **error)
{
    /* Opening a pipe would block. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return rfid_fail(error, RFID_ERROR_FAILED, "It is not a plain file");

    g_autoptr(GBytes) contents = rfid_file_load_up_to(path, LARGEST_MEBIBYTES, error);
    return contents && g_key_file_load_from_bytes(file, contents, G_KEY_FILE_NONE, error);
}

static gboolean load(RfidStore *store, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GError) first = NULL;

    if (access(store->path, F_OK) < 0 && (errno == ENOENT || errno == ENOTDIR))
        return TRUE;
    if (!parse(file, store->path, &first))
        return rfid_fail(error, RFID_ERROR_FAILED, "%s.", first->message);

    int version = g_key_file_get_integer(file, HEAD_GROUP, "Version", NULL);
    if (version != FORMAT_VERSION)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Its format version is %d, but this rfidd knows %d.", version,
                         FORMAT_VERSION);

    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++) {
        g_autoptr(GError) cause = NULL;

        if (g_str_equal(*group, HEAD_GROUP))
            continue;

        RfidProfile *profile = rfid_profile_load(file, *group, &cause);
        if (profile)
            g_ptr_array_add(store->profiles, profile);
        else if (!first)
            first = g_error_new(RFID_ERROR, RFID_ERROR_FAILED, "[%s]: %s", *group, cause->message);
    }
    return !first || rfid_fail(error, RFID_ERROR_FAILED, "%s", first->message);
}

static char *serialize(const RfidStore *store)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    guint count = 0;

    g_key_file_set_integer(file, HEAD_GROUP, "Version", FORMAT_VERSION);
    for (guint i = 0; i < store->profiles->len; i++) {
        if (!rfid_profile_is_worth_keeping(store->profiles->pdata[i]))
            continue;

        g_autofree char *group = g_strdup_printf("record %u", ++count);
        rfid_profile_save(store->profiles->pdata[i], file, group);
    }
    return g_key_file_to_data(file, NULL, NULL);
}

RfidStore *rfid_store_open(const char *directory)
{
    RfidStore *store = g_new0(RfidStore, 1);

    store->directory = g_strdup(directory);
    store->path = g_build_filename(directory, FILE_NAME, NULL);
    store->profiles = g_ptr_array_new_with_free_func((GDestroyNotify)rfid_profile_free);
    store->waiting = g_array_new(FALSE, FALSE, sizeof(Waiter));
    store->served = g_array_new(FALSE, FALSE, sizeof(Waiter));

    g_autoptr(GError) cause = NULL;
    if (!load(store, &cause)) {
        store->unreadable =
            g_error_new(RFID_ERROR, RFID_ERROR_FAILED,
                        "Cannot read all of %s, so it is left as it is and nothing is stored. %s "
                        "Fix the file or move it away, and restart rfidd.",
                        store->path, cause->message);
        rfid_log_plain(LOG_ERR, "%s", store->unreadable->message);
    }
    store->on_disk = serialize(store);
    return store;
}

void rfid_store_free(RfidStore *store)
{
    g_clear_handle_id(&store->idle, g_source_remove);
    g_free(store->directory);
    g_free(store->path);
    g_free(store->on_disk);
    g_ptr_array_unref(store->profiles);
    g_clear_error(&store->unreadable);
    g_array_unref(store->waiting);
    g_array_unref(store->served);
    g_free(store);
}

GPtrArray *rfid_store_profiles(RfidStore *store)
{
    return store->profiles;
}

static gboolean begin_save(gpointer data);

static void end_save(RfidStore *store, const GError *error)
{
    while (store->served->len) {
        Waiter waiter = g_array_index(store->served, Waiter, 0);

        g_array_remove_index(store->served, 0);
        waiter.saved(error, waiter.data);
    }
    store->is_saving = store->is_dirty;
    if (store->is_dirty)
        store->idle = g_idle_add_full(G_PRIORITY_DEFAULT, begin_save, store, NULL);
}

static void on_written(GObject *source, GAsyncResult *result, gpointer data)
{
    RfidStore *store = data;
    g_autoptr(GError) cause = NULL;
    g_autoptr(GError) error = NULL;

    if (!g_task_propagate_boolean(G_TASK(result), &cause)) {
        g_clear_pointer(&store->on_disk, g_free);
        error = g_error_new(RFID_ERROR, RFID_ERROR_FAILED,
                            "Cannot store the readers' state: %s. Check that rfidd may write to "
                            "%s, and that the disk is not full.",
                            cause->message, store->directory);
        rfid_log(LOG_ERR, FILE_NAME, NULL, "%s", error->message);
    }
    end_save(store, error);
}

/* In GIO's pool, as fsync() can take seconds. Nothing that it reads changes meanwhile. */
static void write_file(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const RfidStore *store = data;
    GError *error = NULL;

    /* It holds the passwords written to an RWD QT. */
    g_mkdir_with_parents(store->directory, 0700);
    if (g_file_set_contents_full(store->path, store->on_disk, -1,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600,
                                 &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static gboolean begin_save(gpointer data)
{
    RfidStore *store = data;
    g_autofree char *text = serialize(store);

    store->idle = 0;
    store->is_dirty = FALSE;
    g_array_append_vals(store->served, store->waiting->data, store->waiting->len);
    g_array_set_size(store->waiting, 0);

    if (g_strcmp0(text, store->on_disk) == 0) {
        end_save(store, NULL);
    } else if (store->unreadable) {
        end_save(store, store->unreadable);
    } else {
        g_autoptr(GTask) task = g_task_new(NULL, NULL, on_written, store);

        g_free(store->on_disk);
        store->on_disk = g_steal_pointer(&text);
        g_task_set_task_data(task, store, NULL);
        g_task_run_in_thread(task, write_file);
    }
    return G_SOURCE_REMOVE;
}

void rfid_store_save(RfidStore *store, RfidSaved saved, gpointer data)
{
    Waiter waiter = {saved, data};

    if (saved)
        g_array_append_val(store->waiting, waiter);
    store->is_dirty = TRUE;
    if (!store->is_saving)
        store->idle = g_idle_add_full(G_PRIORITY_DEFAULT, begin_save, store, NULL);
    store->is_saving = TRUE;
}

static void remove_waiters(GArray *waiters, gpointer data)
{
    for (guint i = waiters->len; i-- > 0;)
        if (g_array_index(waiters, Waiter, i).data == data)
            g_array_remove_index(waiters, i);
}

void rfid_store_cancel(RfidStore *store, gpointer data)
{
    remove_waiters(store->waiting, data);
    remove_waiters(store->served, data);
}
