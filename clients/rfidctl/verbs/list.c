/* rfidctl list: the readers, and the tag on each. */
#include "common/notation.h"
#include "format/present.h"
#include "table.h"
#include "verb.h"

static void print_json(const Snapshot *snapshot)
{
    JsonArray *readers = json_array_new();

    for (guint i = 0; i < snapshot->readers->len; i++)
        json_array_add_object_element(readers, reader_json(snapshot, snapshot->readers->pdata[i]));
    for (guint i = 0; i < snapshot->ports->len; i++)
        if (port_is_absent_reader(snapshot->ports->pdata[i]))
            json_array_add_object_element(readers, absent_reader_json(snapshot->ports->pdata[i]));
    say_json_array(readers);
}

static void add_row(Table *table, const char *name, const char *driver, const char *device,
                    const char *state, const Object *tag)
{
    table_cell(table, STYLE_PLAIN, "%s", name);
    table_cell(table, STYLE_PLAIN, "%s", driver);
    table_cell(table, STYLE_PLAIN, "%s", device);
    table_cell(table, state_style(state), "%s", state);
    if (tag) {
        const char *type = object_text(tag, "Type");
        g_autofree char *printed = rfid_id_format(object_text(tag, "Id"), "dez10");

        table_cell(table, STYLE_PLAIN, "%s %s", type, object_text(tag, "Id"));
        table_cell(table, STYLE_PLAIN, "%s", printed ? printed : "");
    }
    table_end_row(table);
}

/* One row for each tag, or one without. */
static void add_reader(Table *table, const Snapshot *snapshot, const Object *reader)
{
    g_autoptr(GPtrArray) tags = g_ptr_array_new();

    for (guint i = 0; i < snapshot->tags->len; i++)
        if (g_str_equal(object_text(snapshot->tags->pdata[i], "Reader"), reader->path))
            g_ptr_array_add(tags, snapshot->tags->pdata[i]);
    if (tags->len == 0)
        g_ptr_array_add(tags, NULL);
    for (guint i = 0; i < tags->len; i++)
        add_row(table, object_text(reader, "Name"), object_text(reader, "Driver"),
                object_text(reader, "Device"), object_text(reader, "State"), tags->pdata[i]);
}

static void print_table(const Snapshot *snapshot)
{
    g_autoptr(Table) table = table_new("", "READER DRIVER DEVICE STATE TAG PRINTED");
    guint count = snapshot->readers->len;

    for (guint i = 0; i < snapshot->readers->len; i++)
        add_reader(table, snapshot, snapshot->readers->pdata[i]);
    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];

        if (port_is_absent_reader(port)) {
            add_row(table, dict_text(port, "name"), dict_text(port, "driver"),
                    dict_text(port, "device"), "absent", NULL);
            count++;
        }
    }
    if (count > 0)
        table_print(table);
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];

        if (*object_text(reader, "Fault"))
            say("%s: %s", object_text(reader, "Name"), object_text(reader, "Fault"));
    }
    note_if_no_reader(snapshot);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);

    if (!snapshot)
        return FALSE;
    if (option_given(OPTION_JSON))
        print_json(snapshot);
    else
        print_table(snapshot);
    return TRUE;
}

const Verb verb_list = {
    .name = "list",
    .arguments = "",
    .options = WITH(JSON),
    .summary = "List the readers, and the tag on each",
    .example = "list",
    .synonyms = "ls status readers",
    .run = run,
};
