/* Checks a caller's records, and makes the bytes of an NDEF message from them. */
#include "common/error.h"
#include "common/excerpt.h"
#include "protocols/ndef/message.h"
#include "protocols/ndef/well-known.h"

#define DEFAULT_LANGUAGE "en"

static const char *type_of_key(const char *key)
{
    static const char *const types[][2] = {{"tnf", "y"},      {"type", "ay"}, {"id", "ay"},
                                           {"payload", "ay"}, {"uri", "s"},   {"text", "s"},
                                           {"language", "s"}};

    for (guint i = 0; i < G_N_ELEMENTS(types); i++)
        if (g_str_equal(key, types[i][0]))
            return types[i][1];
    return NULL;
}

static gboolean fail_too_long(GError **error)
{
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The message does not fit: it has over %d bytes, and no tag holds that many. "
                     "Shorten it.",
                     RFID_NDEF_MAX_SIZE);
}

static gboolean check_keys(GVariant *keys, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (gsize i = 0; i < g_variant_n_children(keys); i++) {
        g_autoptr(GVariant) value = NULL;
        g_autofree char *key = NULL;

        g_variant_get_child(keys, i, "{sv}", &key, &value);

        const char *type = type_of_key(key);
        if (!type)
            return rfid_fail(
                error, RFID_ERROR_INVALID_ARGS,
                "There is no key \"%s\". The keys are: uri, text, language, tnf, type, "
                "id, payload.",
                rfid_excerpt(key).text);
        if (!g_variant_is_of_type(value, G_VARIANT_TYPE(type)))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The key %s must have the D-Bus type \"%s\", not \"%s\".", key, type,
                             g_variant_get_type_string(value));
        if (!g_hash_table_add(seen, g_strdup(key)))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The key %s is given twice. Give it once.", key);
        /* Text in UTF-16 can be half as long on the tag as it is here. */
        if (g_variant_get_size(value) > 2 * RFID_NDEF_MAX_SIZE)
            return fail_too_long(error);
    }
    return TRUE;
}

static const char *text_at(GVariant *keys, const char *key)
{
    const char *text = NULL;

    g_variant_lookup(keys, key, "&s", &text);
    return text;
}

static gboolean take_bytes(GVariant *keys, const char *key, GByteArray *field)
{
    g_autoptr(GVariant) value = g_variant_lookup_value(keys, key, NULL);

    if (value)
        g_byte_array_append(field, g_variant_get_data(value), g_variant_get_size(value));
    return value != NULL;
}

/* A caller that changes the uri of a record that it has read must not write the old payload. */
static gboolean check_agreement(GVariant *keys, const RfidNdefRecord *record, GError **error)
{
    g_auto(GVariantDict) decoded = G_VARIANT_DICT_INIT(NULL);

    rfid_ndef_record_interpret(record, &decoded);
    for (const char *const *key = (const char *[]){"uri", "text", "language", NULL}; *key; key++) {
        const char *given = text_at(keys, *key);
        const char *held = NULL;

        g_variant_dict_lookup(&decoded, *key, "&s", &held);
        if (given && g_strcmp0(given, held) != 0)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The key %s does not match the payload. Leave out either %s, or tnf, "
                             "type and payload.",
                             *key, *key);
    }
    return TRUE;
}

static gboolean check_raw(GVariant *keys, const RfidNdefRecord *record, GError **error)
{
    gboolean needs_type = record->tnf != RFID_TNF_EMPTY && record->tnf != RFID_TNF_UNKNOWN;

    if (record->tnf > RFID_TNF_UNKNOWN)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "The tnf must be from 0 to 5.");
    if (needs_type != (record->type->len > 0))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "With tnf %u the record %s.", record->tnf,
                         needs_type ? "needs a type" : "cannot have a type");
    if (record->tnf == RFID_TNF_EMPTY && record->id->len + record->payload->len > 0)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "With tnf 0 the record is empty, and cannot have an id or a payload.");
    return check_agreement(keys, record, error);
}

static gboolean make_record(GVariant *keys, RfidNdefRecord *record, GError **error)
{
    const char *uri = text_at(keys, "uri");
    const char *text = text_at(keys, "text");
    const char *language = text_at(keys, "language");
    gboolean is_raw = take_bytes(keys, "type", record->type);

    is_raw |= take_bytes(keys, "payload", record->payload);
    take_bytes(keys, "id", record->id);
    if (record->type->len > G_MAXUINT8 || record->id->len > G_MAXUINT8)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The type and the id can have at most 255 bytes each.");
    if (g_variant_lookup(keys, "tnf", "y", &record->tnf))
        return check_raw(keys, record, error);
    if (is_raw || !uri == !text || (uri && language))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Give one of these: uri; text, with an optional language; or tnf with "
                         "type and payload.");
    if (text)
        return rfid_ndef_record_set_text(record, text, language ? language : DEFAULT_LANGUAGE,
                                         error);
    if (!*uri)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The URI is empty. Give one such as https://example.org.");
    for (const char *at = uri; *at; at++)
        if (g_ascii_iscntrl(*at))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The URI has a line break or another control character. Remove it, or "
                             "write it as %%%02X.",
                             *at);
    rfid_ndef_record_set_uri(record, uri);
    return TRUE;
}

static void append_number(GByteArray *message, guint32 number, guint size)
{
    while (size--)
        g_byte_array_append(message, &(guint8){number >> 8 * size}, 1);
}

static void append_record(GByteArray *message, const RfidNdefRecord *record, gboolean is_last)
{
    gboolean is_short = record->payload->len <= G_MAXUINT8;

    append_number(message,
                  record->tnf | (message->len ? 0 : RFID_NDEF_FIRST) |
                      (is_last ? RFID_NDEF_LAST : 0) | (is_short ? RFID_NDEF_SHORT : 0) |
                      (record->id->len ? RFID_NDEF_HAS_ID : 0),
                  1);
    append_number(message, record->type->len, 1);
    append_number(message, record->payload->len, is_short ? 1 : 4);
    append_number(message, record->id->len, record->id->len ? 1 : 0);
    g_byte_array_append(message, record->type->data, record->type->len);
    g_byte_array_append(message, record->id->data, record->id->len);
    g_byte_array_append(message, record->payload->data, record->payload->len);
}

GByteArray *rfid_ndef_encode(GVariant *records, GError **error)
{
    g_autoptr(GByteArray) message = g_byte_array_new();
    gsize count = g_variant_n_children(records);

    for (gsize i = 0; i < count; i++) {
        g_autoptr(GVariant) keys = g_variant_get_child_value(records, i);
        g_auto(RfidNdefRecord) record = {0};

        rfid_ndef_record_init(&record);
        if (!check_keys(keys, error) || !make_record(keys, &record, error)) {
            if (count > 1)
                g_prefix_error(error, "Record %" G_GSIZE_FORMAT ": ", i + 1);
            return NULL;
        }
        append_record(message, &record, i + 1 == count);
        if (message->len > RFID_NDEF_MAX_SIZE) {
            fail_too_long(error);
            return NULL;
        }
    }
    return g_steal_pointer(&message);
}
