/* NDEF records (aa{sv}) in words and in JSON. */
#include "format/records.h"

#include "bus/snapshot.h"
#include "common/hex.h"
#include "format/pages.h"
#include "output.h"

static const guint8 *bytes_at(GVariant *record, const char *key, gsize *len)
{
    g_autoptr(GVariant) value = g_variant_lookup_value(record, key, G_VARIANT_TYPE_BYTESTRING);

    *len = 0;
    return value ? g_variant_get_fixed_array(value, len, 1) : NULL;
}

static char *hex_at(GVariant *record, const char *key)
{
    gsize len = 0;
    const guint8 *bytes = bytes_at(record, key, &len);

    return rfid_hex_format(bytes, len);
}

static guint8 tnf_of(GVariant *record)
{
    guint8 tnf = 0;

    g_variant_lookup(record, "tnf", "y", &tnf);
    return tnf;
}

/* Besides control characters, those that turn the writing direction could disguise a URI. */
static gboolean is_unsafe(gunichar character)
{
    return g_unichar_iscntrl(character) || character == 0x061C || character == 0x200E ||
           character == 0x200F || (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

/* Anyone can write a tag, so its text is shown with escapes, as in C. */
static char *escape(const char *text)
{
    GString *shown = g_string_new(NULL);

    for (; *text; text = g_utf8_next_char(text)) {
        gunichar character = g_utf8_get_char(text);

        if (character == '\n' || character == '\\')
            g_string_append(shown, character == '\n' ? "\\n" : "\\\\");
        else if (is_unsafe(character))
            g_string_append_printf(shown, "\\u%04X", character);
        else
            g_string_append_unichar(shown, character);
    }
    return g_string_free(shown, FALSE);
}

static void print_raw(GVariant *record)
{
    static const char *const kinds[] = {"empty", "well-known", "media", "absolute-uri", "external"};
    guint8 tnf = tnf_of(record);
    gsize len = 0;
    const guint8 *bytes = bytes_at(record, "type", &len);
    g_autofree char *type = pages_text(bytes, len);
    g_autofree char *payload = hex_at(record, "payload");

    say("%s%s%s%s%s", tnf < G_N_ELEMENTS(kinds) ? kinds[tnf] : "unknown", *type ? " " : "", type,
        *payload ? ": " : "", payload);
}

void records_print(GVariant *records)
{
    for (gsize i = 0; i < g_variant_n_children(records); i++) {
        g_autoptr(GVariant) record = g_variant_get_child_value(records, i);
        const char *uri = NULL;
        const char *text = "";

        g_variant_lookup(record, "uri", "&s", &uri);

        gboolean has_text = g_variant_lookup(record, "text", "&s", &text);
        g_autofree char *shown = escape(uri ? uri : text);
        g_autofree char *language = escape(dict_text(record, "language"));

        if (uri)
            say("uri: %s", shown);
        else if (has_text)
            say("text (%s): %s", language, shown);
        else
            print_raw(record);
    }
}

JsonArray *records_json(GVariant *records)
{
    JsonArray *array = json_array_new();

    for (gsize i = 0; i < g_variant_n_children(records); i++) {
        g_autoptr(GVariant) record = g_variant_get_child_value(records, i);
        JsonObject *json = json_object_new();
        const char *text = NULL;

        json_object_set_int_member(json, "tnf", tnf_of(record));
        for (const char **key = (const char *[]){"type", "id", "payload", NULL}; *key; key++) {
            g_autofree char *hex = hex_at(record, *key);

            json_object_set_string_member(json, *key, hex);
        }
        for (const char **key = (const char *[]){"uri", "text", "language", NULL}; *key; key++)
            if (g_variant_lookup(record, *key, "&s", &text))
                json_object_set_string_member(json, *key, text);
        json_array_add_object_element(array, json);
    }
    return array;
}
