/* Readers' names. */
#include "daemon/state/name.h"

#include <gio/gio.h>

#include "common/error.h"

#define LONGEST_NAME 64

gboolean rfid_name_check(const char *name, GError **error)
{
    gsize len = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.");

    if (len && len <= LONGEST_NAME && !name[len])
        return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" cannot be a reader's name. Use 1 to %d ASCII letters, digits, \"-\", "
                     "\"_\" or \".\".",
                     name, LONGEST_NAME);
}

char *rfid_name_next_free(gboolean (*is_taken)(gconstpointer data, const char *name),
                          gconstpointer data)
{
    for (guint number = 0;; number++) {
        g_autofree char *name = g_strdup_printf("reader%u", number);

        if (!is_taken(data, name))
            return g_steal_pointer(&name);
    }
}

char *rfid_reader_path(const char *name)
{
    g_autofree char *escaped = g_dbus_escape_object_path(name);

    return g_strconcat("/org/rfidd/reader/", escaped, NULL);
}
