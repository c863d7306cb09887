/* Unpacks the XML parts of a workbook's ZIP archive into memory. */
#include "import/workbook/zip.h"

#include "common/error.h"

#include <archive.h>
#include <archive_entry.h>

#define MAX_ENTRIES 10000
#define CHUNK 65536

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_read_free)

static void string_free(gpointer string)
{
    g_string_free(string, TRUE);
}

static gboolean fail_damaged(GError **error)
{
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "This workbook is damaged or cut off; copy it again, or save it as CSV");
}

static gboolean fail_too_large(guint mebibytes, GError **error)
{
    return rfid_fail(
        error, RFID_ERROR_FAILED,
        "This workbook is over %u MiB when unpacked, which is the limit; save only the "
        "list's sheet, or save it as CSV",
        mebibytes);
}

/* The size in an entry's header may be false, so the bytes are counted too. */
static gboolean unpack_entry(Archive *archive, gint64 stated_size, GString *part, guint mebibytes,
                             gsize *total, GError **error)
{
    gsize limit = (gsize)mebibytes << 20;
    la_ssize_t count = 0;

    if (stated_size > (gint64)(limit - *total))
        return fail_too_large(mebibytes, error);
    do {
        gsize length = part->len;

        g_string_set_size(part, length + CHUNK);
        count = archive_read_data(archive, part->str + length, CHUNK);
        g_string_truncate(part, length + MAX(count, 0));
        if ((*total += MAX(count, 0)) > limit)
            return fail_too_large(mebibytes, error);
    } while (count > 0);
    return count == 0 || fail_damaged(error);
}

static gboolean unpack_all(Archive *archive, guint mebibytes, GHashTable *parts, GError **error)
{
    g_autoptr(GString) buffer = g_string_new(NULL);
    struct archive_entry *entry = NULL;
    gsize total = 0;

    for (guint count = 0; count < MAX_ENTRIES; count++) {
        /* A warning is about a name that the locale cannot show, which none of our parts has. */
        int status = archive_read_next_header(archive, &entry);

        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return status == ARCHIVE_EOF || fail_damaged(error);

        const char *name = archive_entry_pathname(entry);
        g_autofree char *path = g_ascii_strdown(name ? name : "", -1);

        if (!g_str_has_suffix(path, ".xml") && !g_str_has_suffix(path, ".rels"))
            continue;
        g_string_truncate(buffer, 0);
        if (!unpack_entry(archive, archive_entry_size(entry), buffer, mebibytes, &total, error))
            return FALSE;
        if (!g_hash_table_insert(parts, g_steal_pointer(&path),
                                 g_string_new_len(buffer->str, (gssize)buffer->len)))
            return fail_damaged(error);
    }
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "This archive has more than %d files; save the list as CSV", MAX_ENTRIES);
}

GHashTable *zip_unpack(GBytes *contents, guint mebibytes, GError **error)
{
    g_autoptr(Archive) archive = archive_read_new();
    g_autoptr(GHashTable) parts =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, string_free);
    gsize size = 0;
    const void *data = g_bytes_get_data(contents, &size);

    /* This reader needs the directory at the archive's end, so it notices a file that is cut off.
     */
    archive_read_support_format_zip_seekable(archive);
    if (archive_read_open_memory(archive, data, size) != ARCHIVE_OK) {
        fail_damaged(error);
        return NULL;
    }
    return unpack_all(archive, mebibytes, parts, error) ? g_steal_pointer(&parts) : NULL;
}
