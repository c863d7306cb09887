/* Splits the bytes of an NDEF message into records. */
#include "common/error.h"
#include "protocols/ndef/message.h"
#include "protocols/ndef/well-known.h"

typedef struct {
    const guint8 *bytes;
    gsize left;
    gboolean has_run_out;
} Input;

static guint32 take_number(Input *input, guint size)
{
    guint32 number = 0;

    input->has_run_out |= size > input->left;
    for (; size && input->left; size--, input->left--)
        number = number << 8 | *input->bytes++;
    return number;
}

static void take_bytes(Input *input, gsize len, GByteArray *field)
{
    input->has_run_out |= len > input->left;
    len = MIN(len, input->left);
    g_byte_array_append(field, input->bytes, len);
    input->bytes += len;
    input->left -= len;
}

/* Adds one chunk, which is usually the whole record. Returns what is wrong with it, or NULL. */
static const char *take_chunk(Input *input, gboolean continues, RfidNdefRecord *record,
                              guint8 *flags)
{
    *flags = take_number(input, 1);

    guint tnf = *flags & RFID_NDEF_TNF;
    gsize type_len = take_number(input, 1);
    gsize payload_len = take_number(input, *flags & RFID_NDEF_SHORT ? 1 : 4);
    gsize id_len = take_number(input, *flags & RFID_NDEF_HAS_ID ? 1 : 0);

    take_bytes(input, type_len, record->type);
    take_bytes(input, id_len, record->id);
    take_bytes(input, payload_len, record->payload);
    if (input->has_run_out)
        return "is longer than the message";
    if (continues && (tnf != RFID_TNF_UNCHANGED || type_len || id_len))
        return "is sent in chunks, and a later chunk has a type or an ID";
    if (!continues && tnf == RFID_TNF_UNCHANGED)
        return "is a later chunk of a record that never began";
    if (*flags & RFID_NDEF_CHUNKED && *flags & RFID_NDEF_LAST)
        return "ends the message before its last chunk";
    if (tnf == RFID_TNF_EMPTY && type_len + id_len + payload_len > 0)
        return "is marked as empty, and is not";
    if (!continues)
        record->tnf = tnf;
    return NULL;
}

/* *flags is the first byte of the chunk before, or 0 at the start of the message. */
static const char *take_record(Input *input, gboolean is_first, RfidNdefRecord *record,
                               guint8 *flags)
{
    do {
        gboolean continues = (*flags & RFID_NDEF_CHUNKED) != 0;
        const char *problem = take_chunk(input, continues, record, flags);

        if (problem)
            return problem;
        if (is_first && !continues && !(*flags & RFID_NDEF_FIRST))
            return "is not marked as the first";
        if ((!is_first || continues) && *flags & RFID_NDEF_FIRST)
            return "is marked as the first, and is not";
    } while (*flags & RFID_NDEF_CHUNKED);

    if (*flags & RFID_NDEF_LAST)
        return input->left ? "is marked as the last, and more bytes follow" : NULL;
    return input->left ? NULL : "ends the message, and is not marked as the last";
}

static void insert_bytes(GVariantDict *keys, const char *key, const GByteArray *bytes)
{
    g_variant_dict_insert_value(
        keys, key, g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes->data, bytes->len, 1));
}

static GVariant *describe(const RfidNdefRecord *record)
{
    g_auto(GVariantDict) keys = G_VARIANT_DICT_INIT(NULL);

    g_variant_dict_insert(&keys, "tnf", "y", record->tnf);
    insert_bytes(&keys, "type", record->type);
    insert_bytes(&keys, "id", record->id);
    insert_bytes(&keys, "payload", record->payload);
    rfid_ndef_record_interpret(record, &keys);
    return g_variant_dict_end(&keys);
}

GVariant *rfid_ndef_decode(const guint8 *bytes, gsize len, GError **error)
{
    g_auto(GVariantBuilder) records = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    Input input = {.bytes = bytes, .left = len};
    guint8 flags = 0;

    for (guint number = 1; input.left; number++) {
        g_auto(RfidNdefRecord) record = {0};

        rfid_ndef_record_init(&record);

        const char *problem = take_record(&input, number == 1, &record, &flags);
        if (problem) {
            g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                        "The tag's NDEF message is malformed: record %u %s. A dump shows its "
                        "bytes, and a new message replaces it.",
                        number, problem);
            return NULL;
        }
        g_variant_builder_add_value(&records, describe(&record));
    }
    return g_variant_builder_end(&records);
}
