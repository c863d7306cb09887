/* rfidctl ports: the serial ports that are, or could be, readers. */
#include "format/present.h"
#include "table.h"
#include "verb.h"

static void print_table(const Snapshot *snapshot)
{
    g_autoptr(Table) table = table_new("", "DEVICE READER SOURCE USB-ID ADAPTER");
    gboolean candidates = FALSE;

    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];
        const char *name = dict_text(port, "name");
        const char *source = dict_text(port, "source");
        const char *vendor = dict_text(port, "vendor-id");
        g_autofree char *adapter = port_describe(port);

        table_cell(table, STYLE_PLAIN, "%s%s", dict_text(port, "device"),
                   dict_flag(port, "present") ? "" : " (absent)");
        table_cell(table, STYLE_PLAIN, "%s", *name ? name : "-");
        table_cell(table, STYLE_PLAIN, "%s", *source ? source : "-");
        table_cell(table, STYLE_PLAIN, "%s%s%s", vendor, *vendor ? ":" : "-",
                   dict_text(port, "product-id"));
        table_cell(table, STYLE_PLAIN, "%s", adapter);
        table_end_row(table);
        candidates |= port_is_candidate(port);
    }
    if (snapshot->ports->len > 0)
        table_print(table);
    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];

        if (*dict_text(port, "hint"))
            say("%s: %s", dict_text(port, "device"), dict_text(port, "hint"));
    }
    if (candidates || snapshot->ports->len == 0)
        note_candidates(snapshot);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);

    if (!snapshot)
        return FALSE;
    if (option_given(OPTION_JSON)) {
        JsonArray *ports = json_array_new();

        for (guint i = 0; i < snapshot->ports->len; i++)
            json_array_add_element(ports, json_gvariant_serialize(snapshot->ports->pdata[i]));
        say_json_array(ports);
    } else {
        print_table(snapshot);
    }
    return TRUE;
}

const Verb verb_ports = {
    .name = "ports",
    .arguments = "",
    .options = WITH(JSON),
    .summary = "List the serial ports that are, or could be, readers",
    .details = "No port is opened.",
    .example = "ports",
    .synonyms = "devices",
    .run = run,
};
