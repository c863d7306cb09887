/* rfidctl ndef: reads, writes and erases the message that phones read from a tag. */
#include "bus/change.h"
#include "common/excerpt.h"
#include "common/typed.h"
#include "format/records.h"
#include "verb.h"

#define FOR_A_RECORD (WITH(URI) | WITH(TEXT) | WITH(LANGUAGE))

static gboolean read_message(GError **error)
{
    g_autoptr(Operation) operation = operation_on_ndef(error);
    g_autoptr(GVariant) records =
        operation ? operation_call(operation, CALL_OPERATION, "Read", NULL, error) : NULL;

    if (!records)
        return FALSE;
    if (option_given(OPTION_JSON)) {
        JsonObject *json = operation_json(operation);

        json_object_set_array_member(json, "records", records_json(records));
        say_json_object(json);
    } else if (g_variant_n_children(records) == 0) {
        note("The tag's message is empty.");
    } else {
        records_print(records);
    }
    return TRUE;
}

/* With no record, it is the empty message. */
static gboolean write_message(GVariant *record, const char *effect, GError **error)
{
    g_autoptr(GVariant) arguments = g_variant_ref_sink(g_variant_new(
        "(@aa{sv})", g_variant_new_array(G_VARIANT_TYPE_VARDICT, &record, record != NULL)));
    g_autoptr(Operation) operation = operation_on_ndef(error);

    return operation && change_tag(operation, "Write", arguments, effect, error);
}

static gboolean add_text(GVariantDict *record, const char *key, const char *text, GError **error)
{
    if (!g_utf8_validate(text, -1, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The %s is not UTF-8; convert it with iconv, or use a UTF-8 locale", key);
    g_variant_dict_insert(record, key, "s", text);
    return TRUE;
}

/* A phone does nothing with "example.org". */
static gboolean add_uri(GVariantDict *record, const char *typed, GError **error)
{
    g_autofree char *uri = rfid_typed_trim(typed);

    if (!g_uri_peek_scheme(uri))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a URI; start it with a scheme such as https:// or tel:, or "
                         "write it with --text",
                         rfid_excerpt(uri).text);
    return add_text(record, "uri", g_utf8_validate(typed, -1, NULL) ? uri : typed, error);
}

static gboolean write_record(char **words, GError **error)
{
    g_auto(GVariantDict) record = G_VARIANT_DICT_INIT(NULL);
    g_autofree char *text = g_strjoinv(" ", words);
    const char *uri = option_value(OPTION_URI);
    const char *language = option_value(OPTION_LANGUAGE);
    gboolean has_text = option_given(OPTION_TEXT);

    if (uri ? has_text || language || *words : !has_text || !*words)
        return rfid_fail(
            error, RFID_ERROR_INVALID_ARGS,
            "ndef write takes either --uri URI, or --text TEXT with an optional --language");
    if (!(uri ? add_uri(&record, uri, error) : add_text(&record, "text", text, error)) ||
        (language && !add_text(&record, "language", language, error)))
        return FALSE;
    return write_message(g_variant_dict_end(&record), uri ? "store the URI" : "store the text",
                         error);
}

static gboolean run(char **arguments, GError **error)
{
    const char *action = *arguments ? *arguments : "read";
    gboolean erases = g_str_equal(action, "erase");

    if (g_str_equal(action, "write"))
        return write_record(arguments + 1, error);
    if ((!erases && !g_str_equal(action, "read")) || g_strv_length(arguments) > 1)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "ndef takes read, erase, or write with --uri or --text");
    if (erases)
        return options_check(~FOR_A_RECORD, "ndef erase", error) &&
               write_message(NULL, "empty its message", error);
    return options_check(~(FOR_A_RECORD | FOR_A_CHANGE), "ndef read", error) && read_message(error);
}

const Verb verb_ndef = {
    .name = "ndef",
    .arguments = "[read|write|erase]",
    .max_arguments = ANY_NUMBER,
    .options = FOR_MEMORY | FOR_A_CHANGE | FOR_A_RECORD,
    .summary = "Read or write the URI or text that phones read from a tag",
    .details =
        "It is for NTAG and Ultralight tags. \"write\" takes --uri URI or --text TEXT, and\n"
        "replaces the whole message. If the tag is removed during the write, it holds the old\n"
        "message, an empty message or the new message.",
    .example = "ndef write --uri https://example.org",
    .synonyms = "nfc url",
    .run = run,
};
