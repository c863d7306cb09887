/* rfidctl types: shows or chooses the tag types that a reader looks for. */
#include "bus/target.h"
#include "table.h"
#include "verb.h"

static gboolean set_types(const Target *target, char **arguments, GError **error)
{
    g_autofree char *joined = g_strjoinv(" ", arguments);
    g_autofree char *lower = g_ascii_strdown(joined, -1);
    g_auto(GStrv) types =
        g_regex_split_simple("[ ,;]+", g_strstrip(g_strdelimit(lower, ",;", ' ')), 0, 0);
    g_autoptr(GVariant) chosen = g_str_equal(lower, "all")
                                     ? object_get(target->reader, "SupportedTagTypes")
                                     : g_variant_ref_sink(g_variant_new("^as", types));

    return bus_do(CALL_PRIVILEGED, target->reader->path, READER_INTERFACE, "SetTagTypes",
                  g_variant_new("(@as)", chosen), error);
}

static void print_types(const Target *target)
{
    g_autoptr(GVariant) chosen = object_get(target->reader, "TagTypes");
    g_autoptr(GVariant) supported = object_get(target->reader, "SupportedTagTypes");

    if (option_given(OPTION_JSON)) {
        JsonObject *json = json_object_new();

        json_object_set_string_member(json, "reader", target->name);
        output_set_member(json, "tag-types", chosen);
        output_set_member(json, "supported-tag-types", supported);
        say_json_object(json);
        return;
    }

    g_autoptr(Table) table = table_new("", NULL);
    g_autofree char *chosen_words = object_words(target->reader, "TagTypes");
    g_autofree char *supported_words = object_words(target->reader, "SupportedTagTypes");

    table_pair(table, "Looks for", *chosen_words ? chosen_words : "nothing yet");
    table_pair(table, "Supports", supported_words);
    table_print(table);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Target) target = target_reader(NULL, ANY_CAPABILITY, error);

    if (!target || (*arguments && !set_types(target, arguments, error)))
        return FALSE;

    g_autoptr(Target) afterwards = target_reader(target->name, NULL, error);

    if (afterwards)
        print_types(afterwards);
    return afterwards != NULL;
}

const Verb verb_types = {
    .name = "types",
    .arguments = "[TYPE...|all]",
    .max_arguments = ANY_NUMBER,
    .options = WITH(READER) | WITH(JSON),
    .summary = "Show or choose the tag types that a reader looks for",
    .details = "The types are em4100, em4x50, hitag1, hitag2, hitag-s, mcrf200, fdx-b, ntag,\n"
               "mifare-classic and iso14443-4. An RWD QT takes one family at a time, and each\n"
               "change of family writes its EEPROM.",
    .example = "types em4100 hitag-s",
    .run = run,
};
