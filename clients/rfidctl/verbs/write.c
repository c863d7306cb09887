/* rfidctl write: puts hex or text into pages. */
#include "bus/change.h"
#include "common/typed.h"
#include "verb.h"

static GByteArray *parse_text(const char *text)
{
    GByteArray *bytes = g_byte_array_append(g_byte_array_new(), (const guint8 *)text, strlen(text));

    while (bytes->len == 0 || bytes->len % PAGE_BYTES)
        g_byte_array_append(bytes, (const guint8 *)"", 1);
    return bytes;
}

static GByteArray *parse_hex(const char *text, GError **error)
{
    g_autoptr(GError) failure = NULL;
    g_autoptr(GByteArray) bytes = rfid_typed_hex(text, &failure);

    if (!bytes)
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "%s. To write text, add --text",
                    failure->message);
    else if (bytes->len % PAGE_BYTES)
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "Only whole pages of 8 hex digits can be written, and the data has %u digits",
                    2 * bytes->len);
    else
        return g_steal_pointer(&bytes);
    return NULL;
}

/* Text may be shorter than a range; zeros fill the rest, so no tail of an older text stays. */
static gboolean fit_range(GByteArray *bytes, guint count, GError **error)
{
    while (option_given(OPTION_TEXT) && bytes->len < count * PAGE_BYTES)
        g_byte_array_append(bytes, (const guint8 *)"", 1);
    return bytes->len == count * PAGE_BYTES ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The range holds %u bytes, and the data has %u", count * PAGE_BYTES,
                     bytes->len);
}

static gboolean run(char **arguments, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", arguments + 1);
    guint first = 0;
    guint count = 0;

    if (!pages_parse_range(*arguments, &first, &count, error))
        return FALSE;

    g_autoptr(GByteArray) bytes =
        option_given(OPTION_TEXT) ? parse_text(text) : parse_hex(text, error);

    if (!bytes || (strchr(*arguments, '-') && !fit_range(bytes, count, error)))
        return FALSE;

    g_autoptr(Operation) operation = operation_on_tag(error);

    return operation &&
           change_tag(operation, "Write",
                      g_variant_new("(u@ay)", first,
                                    g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes->data,
                                                              bytes->len, 1)),
                      NULL, error);
}

const Verb verb_write = {
    .name = "write",
    .arguments = "PAGE[-LAST] DATA...",
    .min_arguments = 2,
    .max_arguments = ANY_NUMBER,
    .options = FOR_MEMORY | FOR_A_CHANGE | WITH(TEXT),
    .summary = "Write pages of a tag, and read them back",
    .details = "DATA is whole pages of 8 hex digits, from PAGE on. With --text, zero bytes fill\n"
               "the last page, or the range. A configuration or password page is written only\n"
               "after a warning and your yes, or with --force.",
    .example = "write 4 DEADBEEF 01:02:03:04",
    .run = run,
};
