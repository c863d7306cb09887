/* rfidctl read: some pages of a tag. */
#include "bus/operation.h"
#include "common/hex.h"
#include "format/pages.h"
#include "table.h"
#include "verb.h"

static void print_table(guint first, const guint8 *bytes, gsize size)
{
    g_autoptr(Table) table = table_new("", "PAGE HEX TEXT");

    for (gsize at = 0; at + PAGE_BYTES <= size; at += PAGE_BYTES) {
        g_autofree char *hex = rfid_hex_format(bytes + at, PAGE_BYTES);
        g_autofree char *text = pages_text(bytes + at, PAGE_BYTES);

        table_cell(table, STYLE_DIM, "%4zu", first + at / PAGE_BYTES);
        table_cell(table, STYLE_PLAIN, "%s", hex);
        table_cell(table, STYLE_PLAIN, "%s", text);
        table_end_row(table);
    }
    table_print(table);
}

static gboolean run(char **arguments, GError **error)
{
    guint first = 0;
    guint count = 0;
    gsize size = 0;

    if (!*arguments)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "read takes pages, as in \"rfidctl read 4-7\". For a tag's number use "
                         "\"wait\", and for its whole memory \"dump\"");
    if (option_given(OPTION_TEXT) && option_given(OPTION_JSON))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Give --text or --json, not both");
    if (!pages_parse_range(*arguments, &first, &count, error))
        return FALSE;

    g_autoptr(Operation) operation = operation_on_tag(error);
    g_autoptr(GVariant) data = operation
                                   ? operation_call(operation, CALL_OPERATION, "Read",
                                                    g_variant_new("(uu)", first, count), error)
                                   : NULL;

    if (!data)
        return FALSE;

    const guint8 *bytes = g_variant_get_fixed_array(data, &size, 1);

    if (option_given(OPTION_JSON)) {
        JsonObject *json = operation_json(operation);
        g_autofree char *hex = rfid_hex_format(bytes, size);

        json_object_set_int_member(json, "first", first);
        json_object_set_int_member(json, "count", count);
        json_object_set_string_member(json, "data", hex);
        say_json_object(json);
    } else if (option_given(OPTION_TEXT)) {
        say("%.*s", (int)size, (const char *)bytes);
    } else {
        print_table(first, bytes, size);
    }
    return TRUE;
}

const Verb verb_read = {
    .name = "read",
    .arguments = "PAGE[-LAST]",
    .max_arguments = 1,
    .options = FOR_MEMORY | WITH(TEXT),
    .summary = "Read pages of a tag",
    .details = "A page is 4 bytes. With --text it prints what comes before the first zero byte.",
    .example = "read 4-7",
    .run = run,
};
