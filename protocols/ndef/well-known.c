/* The payloads of URI and text records. */
#include "protocols/ndef/well-known.h"

#include "common/error.h"
#include "protocols/ndef/message.h"

/* The first byte of a text record. */
#define UTF16 0x80
#define LANGUAGE_LENGTH 0x3F

/* The first byte of a URI record is an index into these. */
static const char *const prefixes[] = {
    "",
    "http://www.",
    "https://www.",
    "http://",
    "https://",
    "tel:",
    "mailto:",
    "ftp://anonymous:anonymous@",
    "ftp://ftp.",
    "ftps://",
    "sftp://",
    "smb://",
    "nfs://",
    "ftp://",
    "dav://",
    "news:",
    "telnet://",
    "imap:",
    "rtsp://",
    "urn:",
    "pop:",
    "sip:",
    "sips:",
    "tftp:",
    "btspp://",
    "btl2cap://",
    "btgoep://",
    "tcpobex://",
    "irdaobex://",
    "file://",
    "urn:epc:id:",
    "urn:epc:tag:",
    "urn:epc:pat:",
    "urn:epc:raw:",
    "urn:epc:",
    "urn:nfc:",
};

void rfid_ndef_record_init(RfidNdefRecord *record)
{
    *record = (RfidNdefRecord){
        .type = g_byte_array_new(), .id = g_byte_array_new(), .payload = g_byte_array_new()};
}

void rfid_ndef_record_clear(RfidNdefRecord *record)
{
    g_clear_pointer(&record->type, g_byte_array_unref);
    g_clear_pointer(&record->id, g_byte_array_unref);
    g_clear_pointer(&record->payload, g_byte_array_unref);
}

/* Writers in C often store a string's final zero. Any other zero cannot be in a D-Bus string. */
static char *from_utf8(const guint8 *bytes, gsize len)
{
    while (len && bytes[len - 1] == 0)
        len--;
    if (!len)
        return g_strdup("");
    return g_utf8_validate_len((const char *)bytes, len, NULL) ? g_strndup((const char *)bytes, len)
                                                               : NULL;
}

/* It is big-endian, unless a byte-order mark says otherwise. */
static char *from_utf16(const guint8 *bytes, gsize len)
{
    gboolean is_little = len >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE;
    gsize mark = is_little || (len >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF) ? 2 : 0;
    gsize size = 0;
    g_autofree char *text = g_convert((const char *)bytes + mark, len - mark, "UTF-8",
                                      is_little ? "UTF-16LE" : "UTF-16BE", NULL, &size, NULL);

    return text ? from_utf8((const guint8 *)text, size) : NULL;
}

static void add_uri(GVariantDict *keys, guint code, const guint8 *bytes, gsize len)
{
    g_autofree char *rest = from_utf8(bytes, len);
    /* A reserved code stands for no prefix. */
    g_autofree char *uri =
        g_strconcat(prefixes[code < G_N_ELEMENTS(prefixes) ? code : 0], rest, NULL);

    if (rest)
        g_variant_dict_insert(keys, "uri", "s", uri);
}

static void add_text(GVariantDict *keys, const GByteArray *payload)
{
    gsize start = 1 + (payload->data[0] & LANGUAGE_LENGTH);

    if (start > payload->len)
        return;

    g_autofree char *language = from_utf8(payload->data + 1, start - 1);
    g_autofree char *text = (payload->data[0] & UTF16 ? from_utf16 : from_utf8)(
        payload->data + start, payload->len - start);
    if (language && text) {
        g_variant_dict_insert(keys, "text", "s", text);
        g_variant_dict_insert(keys, "language", "s", language);
    }
}

void rfid_ndef_record_interpret(const RfidNdefRecord *record, GVariantDict *keys)
{
    const GByteArray *payload = record->payload;

    if (record->tnf == RFID_TNF_ABSOLUTE_URI && record->type->len)
        add_uri(keys, 0, record->type->data, record->type->len);
    if (record->tnf != RFID_TNF_WELL_KNOWN || record->type->len != 1 || !payload->len)
        return;
    if (record->type->data[0] == 'U')
        add_uri(keys, payload->data[0], payload->data + 1, payload->len - 1);
    else if (record->type->data[0] == 'T')
        add_text(keys, payload);
}

static void begin(RfidNdefRecord *record, guint8 type, guint8 first_byte)
{
    record->tnf = RFID_TNF_WELL_KNOWN;
    g_byte_array_append(record->type, &type, 1);
    g_byte_array_append(record->payload, &first_byte, 1);
}

static void append(RfidNdefRecord *record, const char *text)
{
    g_byte_array_append(record->payload, (const guint8 *)text, strlen(text));
}

void rfid_ndef_record_set_uri(RfidNdefRecord *record, const char *uri)
{
    guint best = 0;

    for (guint code = 1; code < G_N_ELEMENTS(prefixes); code++)
        if (g_str_has_prefix(uri, prefixes[code]) &&
            strlen(prefixes[code]) > strlen(prefixes[best]))
            best = code;
    begin(record, 'U', best);
    append(record, uri + strlen(prefixes[best]));
}

gboolean rfid_ndef_record_set_text(RfidNdefRecord *record, const char *text, const char *language,
                                   GError **error)
{
    gsize len = strlen(language);

    if (!len || len > LANGUAGE_LENGTH ||
        strspn(language, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-") != len)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A language is a code such as en or de-CH: up to %d letters, digits and "
                         "hyphens.",
                         LANGUAGE_LENGTH);
    begin(record, 'T', len);
    append(record, language);
    append(record, text);
    return TRUE;
}
