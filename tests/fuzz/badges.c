/*
 * Fuzzes badge imports. A file is refused with a cause, or gives badges that can be stored. As the
 * targets "ods" and "xlsx", the input is a workbook's XML parts, separated by form feeds.
 */
#include "csv.h"
#include "import/files.h"
#include "import/import.h"
#include "tests/fuzz/target.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

/* What is stored is in its one spelling, so reading it again changes nothing. */
static void check_fields(const Badge *badge)
{
    g_autoptr(Badge) again = badge_new(&badge->key);
    g_autofree char *from = boundary_write(badge->from, AS_START);
    g_autofree char *until = boundary_write(badge->until, AS_END);
    const char *texts[FIELD_COUNT] = {badge->name, from, until, badge->doors, badge->schedule};

    g_assert_true(key_set(&again->key, badge->key.text));
    g_assert_true(g_utf8_validate(badge->name, -1, NULL));
    again->revoked = badge->revoked;
    for (Field field = 0; field < FIELD_COUNT; field++)
        g_assert_true(badge_set(again, field, texts[field], &(DateStyle){.in_sheet = TRUE}, NULL));

    g_autofree char *differences = badge_differences(badge, again);

    g_assert_cmpstr(differences, ==, "");
}

static void check_exported_name(const char *name)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);

    csv_put_row(file, (const char *[]){"1", name}, 2);
    fclose(file);

    g_autoptr(Sheet) sheet = sheet_read(text, ',', NULL);

    g_assert_nonnull(sheet);
    free(text);

    g_autofree char *cell = g_strdup(sheet_cell(sheet, 0, 1));

    g_assert_false(*cell && strchr("=+-@", *cell));
    csv_unguard(cell);
    g_assert_cmpstr(cell, ==, name);
}

/* A mutated archive fails its checksums, so only this lets the fuzzer reach the XML. */
static GBytes *pack(const char *const *paths, const guint8 *data, gsize size)
{
    gsize room = size + 4096;
    char *packed = g_malloc(room);
    struct archive *archive = archive_write_new();
    gsize used = 0;

    archive_write_set_format_zip(archive);
    archive_write_zip_set_compression_store(archive);
    archive_write_set_bytes_per_block(archive, 0);
    g_assert_cmpint(archive_write_open_memory(archive, packed, room, &used), ==, ARCHIVE_OK);
    for (; *paths && size; paths++) {
        const guint8 *end = memchr(data, '\f', size);
        gsize length = end ? (gsize)(end - data) : size;
        struct archive_entry *entry = archive_entry_new();

        archive_entry_set_pathname(entry, *paths);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)length);
        archive_write_header(archive, entry);
        archive_write_data(archive, data, length);
        archive_entry_free(entry);
        data += length + (end != NULL);
        size -= length + (end != NULL);
    }
    g_assert_cmpint(archive_write_free(archive), ==, ARCHIVE_OK);
    return g_bytes_new_take(packed, used);
}

static GBytes *make_file(const guint8 *data, gsize size)
{
    static const char *const xlsx[] = {"xl/workbook.xml",
                                       "xl/_rels/workbook.xml.rels",
                                       "xl/styles.xml",
                                       "xl/strings.xml",
                                       "xl/1.xml",
                                       "xl/2.xml",
                                       NULL};

    if (g_str_equal(fuzz_target_name(), "xlsx"))
        return pack(xlsx, data, size);
    if (g_str_equal(fuzz_target_name(), "ods"))
        return pack((const char *[]){"content.xml", NULL}, data, size);
    return g_bytes_new(data, size);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    static const char *const notations[] = {"hex", "dez8", "wiegand26", "dez5.5", "unique", "zk"};
    g_autoptr(BadgeIndex) known = badge_index_new(NULL);
    ImportOptions options = {
        .doors = (const char *[]){"front", NULL}, .known = known, .is_sync = size % 8 == 3};
    g_autoptr(GBytes) contents = make_file(data, size);

    /* Some of the inputs get options. */
    if (size % 8 == 1)
        options.notation = notations[size / 8 % G_N_ELEMENTS(notations)];
    if (size % 8 == 2)
        options.columns = size & 8 ? "facility,number,until" : "number,name,from,doors,schedule";

    g_autoptr(Import) import = import_new(&options);

    files_read(import, "badges.csv", contents);
    import_finish(import);
    g_assert_cmpuint(import->problems->len, ==, MIN(import->problem_count, IMPORT_MAX_PROBLEMS));
    for (guint i = 0; i < import->badges->len; i++) {
        const Badge *badge = ((Imported *)import->badges->pdata[i])->badge;

        check_fields(badge);
        check_exported_name(badge->name);
        if (i > 0)
            g_assert_false(
                key_overlaps(&badge->key, &((Imported *)import->badges->pdata[i - 1])->badge->key));
    }
    return 0;
}
