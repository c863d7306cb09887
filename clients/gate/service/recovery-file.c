/* A door's recovery file: a key file in the state directory, with the door's settings. */
#include "service/recovery-file.h"

#include "common/error.h"
#include "config-keys.h"
#include "store/state.h"

#include <fcntl.h>
#include <gio/gio.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUFFIX ".door"
#define HEAD_GROUP "recovery"
#define DOOR_GROUP "door"
#define FORMAT_VERSION 1

static char *format(const DoorConfig *door)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GList) keys =
        g_list_sort(g_hash_table_get_keys(door->settings), (GCompareFunc)g_strcmp0);

    g_key_file_set_integer(file, HEAD_GROUP, "Version", FORMAT_VERSION);
    g_key_file_set_string(file, HEAD_GROUP, "Door", door->name);
    for (const GList *key = keys; key; key = key->next)
        g_key_file_set_string(file, DOOR_GROUP, key->data,
                              g_hash_table_lookup(door->settings, key->data));
    return g_key_file_to_data(file, NULL, NULL);
}

char *recovery_file_path(const DoorConfig *door)
{
    if (!door->gpio && !door_config_has_lock_actions(door))
        return NULL;

    g_autofree char *text = format(door);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    g_autofree char *name = g_strdup_printf("%s.%.12s" SUFFIX, door->name, hash);

    return state_path(name);
}

static void sync_path(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);

    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

static void sync_in_thread(GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
    g_autofree char *directory = g_path_get_dirname(path);

    sync_path(path);
    sync_path(directory);
    g_task_return_boolean(task, TRUE);
}

/* On a full disk the file stays empty. Its name is then enough to find an unchanged door. */
gboolean recovery_file_save(const DoorConfig *door, const char *path, GError **error)
{
    struct stat status;

    if (stat(path, &status) == 0 && status.st_size > 0)
        return TRUE;

    g_autofree char *text = format(door);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);
    int empty = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    /* With these flags and an empty file, GLib renames the new file and does not sync it. */
    gboolean saved = g_file_set_contents_full(
        path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0600,
        error);

    if (empty >= 0)
        close(empty);
    g_task_set_task_data(task, g_strdup(path), g_free);
    g_task_run_in_thread(task, sync_in_thread);
    return saved;
}

DoorConfig *recovery_file_load(const char *path, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(DoorConfig) door = door_config_new();

    if (!g_key_file_load_from_file(file, path, G_KEY_FILE_NONE, error))
        return NULL;
    door->name = g_key_file_get_string(file, HEAD_GROUP, "Door", NULL);

    g_auto(GStrv) keys = g_key_file_get_keys(file, DOOR_GROUP, NULL, NULL);

    if (!door->name || !keys ||
        g_key_file_get_integer(file, HEAD_GROUP, "Version", NULL) != FORMAT_VERSION) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "The file is damaged or has a different format version");
        return NULL;
    }
    for (char **key = keys; *key; key++) {
        g_autofree char *value = g_key_file_get_string(file, DOOR_GROUP, *key, error);

        if (!value || !config_keys_set_door(door, *key, value, error))
            return NULL;
    }
    return g_steal_pointer(&door);
}

GPtrArray *recovery_file_list(void)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *path = state_path(".");
    g_autoptr(GDir) directory = g_dir_open(path, 0, NULL);

    for (const char *name; directory && (name = g_dir_read_name(directory));)
        if (g_str_has_suffix(name, SUFFIX))
            g_ptr_array_add(paths, state_path(name));
    return paths;
}
