/* rfidctl info: all that is known of a reader and its tags. */
#include "bus/target.h"
#include "common/notation.h"
#include "format/present.h"
#include "table.h"
#include "verb.h"

static void add_words(Table *table, const char *label, const Object *reader, const char *property)
{
    g_autofree char *words = object_words(reader, property);

    table_pair(table, label, words);
}

static void add_tag(Table *table, const Object *tag)
{
    const char *type = object_text(tag, "Type");
    const char *id = object_text(tag, "Id");
    g_autofree char *title = g_strdup_printf("%s %s", type, id);
    g_autoptr(GVariant) count = object_get(tag, "PageCount");
    g_autoptr(GVariant) notations = g_variant_ref_sink(rfid_id_notations(id));
    GVariantIter iterator;
    const char *key = NULL;
    const char *number = NULL;

    table_pair(table, "Tag", title);
    if (count && g_variant_get_uint32(count) > 0) {
        g_autofree char *pages = g_strdup_printf("%u", g_variant_get_uint32(count));

        table_pair(table, "  pages", pages);
    }
    g_variant_iter_init(&iterator, notations);
    while (g_variant_iter_next(&iterator, "{&s&s}", &key, &number)) {
        g_autofree char *label = g_strconcat("  ", key, NULL);

        table_pair(table, label, number);
    }
}

static void print_reader(const Snapshot *snapshot, GVariant *port, const Object *reader)
{
    g_autoptr(Table) table = table_new("", NULL);
    g_autofree char *adapter = port_describe(port);

    table_pair(table, "Reader", dict_text(port, "name"));
    table_pair(table, "State", reader ? object_text(reader, "State") : "absent");
    table_pair(table, "Fault", reader ? object_text(reader, "Fault") : dict_text(port, "hint"));
    table_pair(table, "Driver", reader ? object_text(reader, "Driver") : dict_text(port, "driver"));
    table_pair(table, "Device", dict_text(port, "device"));
    table_pair(table, "Adapter", adapter);
    table_pair(table, "Source", dict_text(port, "source"));
    if (reader) {
        table_pair(table, "Firmware", object_text(reader, "Firmware"));
        add_words(table, "Looks for", reader, "TagTypes");
        add_words(table, "Supports", reader, "SupportedTagTypes");
        add_words(table, "Can do", reader, "Capabilities");
        for (guint i = 0; i < snapshot->tags->len; i++)
            if (g_str_equal(object_text(snapshot->tags->pdata[i], "Reader"), reader->path))
                add_tag(table, snapshot->tags->pdata[i]);
    }
    table_print(table);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);
    GVariant *port = snapshot ? target_port(snapshot, *arguments, error) : NULL;

    if (!port)
        return FALSE;

    const Object *reader = snapshot_reader_named(snapshot, dict_text(port, "name"));

    if (option_given(OPTION_JSON)) {
        JsonObject *json = reader ? reader_json(snapshot, reader) : absent_reader_json(port);

        output_set_member(json, "port", port);
        say_json_object(json);
    } else {
        print_reader(snapshot, port, reader);
    }
    return TRUE;
}

const Verb verb_info = {
    .name = "info",
    .arguments = "[READER]",
    .max_arguments = 1,
    .options = WITH(READER) | WITH(JSON),
    .summary = "Show the details of a reader and the tag on it",
    .example = "info front",
    .run = run,
};
