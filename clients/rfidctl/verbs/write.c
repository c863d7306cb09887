/* rfidctl write: puts hex or text into pages. */
#include "bus/change.h"
#include "common/typed.h"
#include "verb.h"

#define LAST_UTF8_BYTE 0xF4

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
                    "Only whole pages of 8 hex digits can be written, but the data has %u digits",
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
                     "The range holds %u bytes, but the data has %u", count * PAGE_BYTES,
                     bytes->len);
}

/* How many bytes of the page come before the first that is no text. 0 if it cannot be read. */
static gsize count_text_bytes(Operation *operation, guint page)
{
    g_autoptr(GVariant) data =
        operation_call(operation, CALL_OPERATION, "Read", g_variant_new("(uu)", page, 1), NULL);
    gsize size = 0;
    const guint8 *bytes = data ? g_variant_get_fixed_array(data, &size, 1) : NULL;
    gsize count = 0;

    while (count < size && !g_ascii_iscntrl(bytes[count]) && bytes[count] <= LAST_UTF8_BYTE)
        count++;
    return count;
}

static void warn_of_old_text(Operation *operation, guint first, guint next)
{
    guint end = next;
    gsize count = 0;

    g_variant_dict_remove(operation->options, "force");
    g_variant_dict_remove(operation->options, "dry-run");
    do {
        count = count_text_bytes(operation, end);
        end += count > 0;
    } while (count == PAGE_BYTES);
    if (end > next)
        note("Warning: old text follows in page %u. To replace it with zeros, give the range: "
             "\"rfidctl write %u-%u --text ...\".",
             next, first, end - 1);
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

    if (!operation ||
        !change_tag(operation, "Write",
                    g_variant_new(
                        "(u@ay)", first,
                        g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes->data, bytes->len, 1)),
                    NULL, error))
        return FALSE;
    if (option_given(OPTION_TEXT) && !strchr(*arguments, '-'))
        warn_of_old_text(operation, first, first + bytes->len / PAGE_BYTES);
    return TRUE;
}

const Verb verb_write = {
    .name = "write",
    .arguments = "PAGE[-LAST] DATA...",
    .min_arguments = 2,
    .max_arguments = ANY_NUMBER,
    .options = FOR_MEMORY | FOR_A_CHANGE | WITH(TEXT),
    .summary = "Write pages of a tag, and read them back",
    .details =
        "DATA is whole pages of 8 hex digits, starting at PAGE. With --text, zero bytes fill\n"
        "the last page, or the range. A configuration or password page is written only\n"
        "after you confirm a warning, or with --force.",
    .example = "write 4 DEADBEEF 01:02:03:04",
    .run = run,
};
