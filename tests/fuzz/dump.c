/* Fuzzes dump files. One is refused with a cause, or gives a restore that spares special pages. */
#include "image/file.h"
#include "image/plan.h"
#include "tests/fuzz/target.h"

/* JSON-GLib 1.6 leaks on some documents. The linker sends its parser through here. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));
__typeof__(json_parser_load_from_data) __real_json_parser_load_from_data,
    __wrap_json_parser_load_from_data;

gboolean __wrap_json_parser_load_from_data(JsonParser *parser, const char *data, gssize length,
                                           GError **error)
{
    if (__lsan_disable)
        __lsan_disable();

    gboolean parsed = __real_json_parser_load_from_data(parser, data, length, error);
    if (__lsan_enable)
        __lsan_enable();
    return parsed;
}

/* After 2,048 strings GLib leaves its table behind on purpose, which would count as a leak. */
__typeof__(g_intern_string) __wrap_g_intern_string;

const char *__wrap_g_intern_string(const char *text)
{
    static GStringChunk *strings;

    if (!strings)
        strings = g_string_chunk_new(4096);
    return text ? g_string_chunk_insert_const(strings, text) : NULL;
}

static void plan_restore(Image *file, const char *type, gboolean all)
{
    g_autoptr(Image) tag = image_new();
    g_autoptr(GError) error = NULL;
    Plan plan;

    tag->type = type;
    tag->id = "311E4572";
    tag->count = file->count;
    for (guint page = 0; page < tag->count; page++)
        tag->pages[page] = (Page){.data = {0x31, 0x1E, 0x45, 0x72},
                                  .role = page == 0  ? "uid"
                                          : page < 4 ? "configuration"
                                                     : "user",
                                  .access = "read-write"};
    if (!plan_make(&plan, file, tag, all, &error)) {
        g_assert_cmpstr(error->message, !=, "");
        return;
    }
    g_assert_false(rfid_pages_any((plan.user | plan.special) & rfid_pages_range(0, all ? 1 : 4)));
    g_assert_false(rfid_pages_any(plan.user & ~image_pages_in(file, PAGE_OK)));
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    static const char *const types[] = {"hitag-s", "hitag1", "hitag2", "em4x50", "ntag"};
    g_autoptr(GError) error = NULL;
    g_autoptr(Image) image = file_load(fuzz_file("dump", data, size), &error);

    if (!image) {
        g_assert_cmpstr(error->message, !=, "");
        return 0;
    }
    g_assert_no_error(error);
    g_assert_true(image->count >= 1 && image->count <= RFID_MAX_PAGES);
    g_assert_nonnull(image->id);
    for (guint i = 0; i < 2 * G_N_ELEMENTS(types); i++)
        plan_restore(image, types[i / 2], i % 2);
    return 0;
}
