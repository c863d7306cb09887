/* Reads key files as people save them, and merges them. */
#include "daemon/registry/config-files.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/conf-value.h"
#include "common/error.h"
#include "common/text-file.h"

#define SECTION_KEY "-"

void rfid_config_files_clear(RfidConfigFiles *files)
{
    g_clear_pointer(&files->values, g_key_file_unref);
    g_clear_pointer(&files->origins, g_key_file_unref);
}

static void merge_section(RfidConfigFiles *files, GKeyFile *file, const char *section,
                          const char *path)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, section, NULL, NULL);
    g_autofree char *shown = g_filename_display_name(path);

    g_key_file_set_string(files->origins, section, SECTION_KEY, shown);
    for (char **key = keys; key && *key; key++) {
        g_autofree char *value = g_key_file_get_value(file, section, *key, NULL);

        g_key_file_set_value(files->values, section, *key, g_strstrip(value));
        g_key_file_set_string(files->origins, section, *key, shown);
    }
}

/* Such as "[reader Front]" from "[ Reader Front ] # outside". */
static char *plain_section(const char *line)
{
    g_autofree char *whole = rfid_conf_value(line, FALSE);

    if (!g_str_has_suffix(whole, "]"))
        return g_strdup(line);

    g_autofree char *title = g_strstrip(g_strndup(whole + 1, strlen(whole) - 2));
    gsize length = strcspn(title, " ");
    g_autofree char *kind = g_ascii_strdown(title, (gssize)length);
    const char *name = g_strchug(title + length);

    return g_strconcat("[", kind, *name ? " " : "", name, "]", NULL);
}

/* GKeyFile minds the letter case, and knows no comment that starts with ";" or follows a section.
 */
static char *plain_line(const char *line, const char *const *keys)
{
    g_autofree char *key = g_strchomp(g_strndup(line, strcspn(line, "=")));

    if (*line == ';')
        return g_strdup("");
    if (*line == '[')
        return plain_section(line);
    for (; *keys; keys++)
        if (g_ascii_strcasecmp(key, *keys) == 0)
            return g_strconcat(*keys, line + strlen(key), NULL);
    return g_strdup(line);
}

static gboolean merge(RfidConfigFiles *files, const char *path, gboolean must_exist,
                      const char *const *keys, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GError) cause = NULL;

    if (!must_exist && access(path, F_OK) < 0 && errno == ENOENT)
        return TRUE;

    g_auto(GStrv) lines = rfid_text_file_lines(path, &cause);
    if (!lines)
        return rfid_fail(error, RFID_ERROR_FAILED, "%s. Check the path and the file.",
                         cause->message);

    for (char **line = lines; *line; line++) {
        g_autofree char *written = *line;

        *line = plain_line(written, keys);
    }

    g_autofree char *text = g_strjoinv("\n", lines);
    if (!g_key_file_load_from_data(file, text, -1, G_KEY_FILE_NONE, &cause))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "%s: %s. Each line must be a [section], a Key=value or a # comment.", path,
                         cause->message);

    g_auto(GStrv) sections = g_key_file_get_groups(file, NULL);
    for (char **section = sections; *section; section++)
        merge_section(files, file, *section, path);
    return TRUE;
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

gboolean rfid_config_files_load(RfidConfigFiles *files, const char *path, gboolean must_exist,
                                const char *const *keys, GError **error)
{
    g_autofree char *folder = g_strconcat(path, ".d", NULL);
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GDir) dir = g_dir_open(folder, 0, &cause);

    if (!dir && g_error_matches(cause, G_FILE_ERROR, G_FILE_ERROR_ACCES))
        return rfid_fail(error, RFID_ERROR_FAILED, "%s. Check its permissions.", cause->message);
    for (const char *name; dir && (name = g_dir_read_name(dir));)
        if (name[0] != '.' && g_str_has_suffix(name, ".conf"))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, compare_paths);

    files->values = g_key_file_new();
    files->origins = g_key_file_new();
    if (!merge(files, path, must_exist && !dir, keys, error))
        return FALSE;
    for (guint i = 0; i < paths->len; i++)
        if (!merge(files, paths->pdata[i], FALSE, keys, error))
            return FALSE;
    return TRUE;
}

char *rfid_config_files_origin(const RfidConfigFiles *files, const char *section, const char *key)
{
    if (!key || !g_key_file_has_key(files->origins, section, key, NULL))
        key = SECTION_KEY;
    return g_key_file_get_string(files->origins, section, key, NULL);
}
