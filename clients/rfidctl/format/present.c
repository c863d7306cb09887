/* How tags, readers and ports are put into words and JSON. */
#include "format/present.h"

#include "common/advice.h"
#include "common/notation.h"
#include "common/real-path.h"
#include "options.h"

void tag_append(GString *line, const char *type, const char *id)
{
    g_autofree char *printed =
        rfid_id_format(id, g_str_equal(type, "fdx-b") ? "iso11784" : "dez10");
    g_autofree char *second = rfid_id_format(id, "wiegand26");

    output_append(line, STYLE_PLAIN, type);
    g_string_append_c(line, ' ');
    output_append(line, STYLE_BOLD, id);
    if (printed) {
        g_string_append(line, "  printed ");
        output_append(line, STYLE_BOLD, printed);
    }
    if (second)
        g_string_append_printf(line, " %s", second);
}

gboolean tag_say_number(const char *type, const char *id, GError **error)
{
    g_autofree char *number = rfid_id_format(id, option_value(OPTION_FORMAT));

    if (number) {
        say("%s", number);
        return TRUE;
    }

    g_autoptr(GVariant) notations = g_variant_ref_sink(rfid_id_notations(id));
    g_autoptr(GString) others = g_string_new(RFID_NOTATION_HEX);
    GVariantIter iterator;
    const char *key = NULL;

    g_variant_iter_init(&iterator, notations);
    while (g_variant_iter_next(&iterator, "{&s&s}", &key, NULL))
        g_string_append_printf(others, " or %s", key);
    return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED, "%s %s has no %s number; use --format %s",
                     type, id, option_value(OPTION_FORMAT), others->str);
}

JsonObject *tag_json(const char *reader, const char *type, const char *id)
{
    JsonObject *json = json_object_new();
    g_autoptr(GVariant) notations = g_variant_ref_sink(rfid_id_notations(id));

    json_object_set_string_member(json, "reader", reader);
    json_object_set_string_member(json, "type", type);
    json_object_set_string_member(json, "id", id);
    output_set_member(json, "notations", notations);
    return json;
}

JsonObject *reader_json(const Snapshot *snapshot, const Object *reader)
{
    static const char *const members[][2] = {
        {"name", "Name"},
        {"driver", "Driver"},
        {"device", "Device"},
        {"state", "State"},
        {"fault-code", "FaultCode"},
        {"fault", "Fault"},
        {"firmware", "Firmware"},
        {"tag-types", "TagTypes"},
        {"supported-tag-types", "SupportedTagTypes"},
        {"capabilities", "Capabilities"},
    };
    JsonObject *json = json_object_new();
    JsonArray *tags = json_array_new();

    for (guint i = 0; i < G_N_ELEMENTS(members); i++) {
        g_autoptr(GVariant) value = object_get(reader, members[i][1]);

        output_set_member(json, members[i][0], value);
    }
    for (guint i = 0; i < snapshot->tags->len; i++) {
        const Object *tag = snapshot->tags->pdata[i];

        if (g_str_equal(object_text(tag, "Reader"), reader->path))
            json_array_add_object_element(tags, tag_json(object_text(reader, "Name"),
                                                         object_text(tag, "Type"),
                                                         object_text(tag, "Id")));
    }
    json_object_set_array_member(json, "tags", tags);
    return json;
}

JsonObject *absent_reader_json(GVariant *port)
{
    JsonObject *json = json_object_new();

    json_object_set_string_member(json, "name", dict_text(port, "name"));
    json_object_set_string_member(json, "driver", dict_text(port, "driver"));
    json_object_set_string_member(json, "device", dict_text(port, "device"));
    json_object_set_string_member(json, "state", "absent");
    json_object_set_array_member(json, "tags", json_array_new());
    return json;
}

char *reader_ignored_types(const Object *reader)
{
    g_autoptr(GVariant) chosen = object_get(reader, "TagTypes");
    g_autoptr(GVariant) supported = object_get(reader, "SupportedTagTypes");
    g_autofree const char **wanted = g_variant_get_strv(chosen, NULL);
    g_autofree const char **types = g_variant_get_strv(supported, NULL);
    GString *words = g_string_new(NULL);

    for (const char **type = types; *type; type++)
        if (!g_strv_contains(wanted, *type))
            g_string_append_printf(words, "%s%s", words->len ? ", " : "", *type);
    return g_string_free(words, FALSE);
}

Style state_style(const char *state)
{
    if (g_str_equal(state, "ready"))
        return STYLE_GOOD;
    return g_str_equal(state, "fault") ? STYLE_BAD : STYLE_WARNING;
}

char *port_describe(GVariant *port)
{
    const char *serial = dict_text(port, "serial");
    g_autofree char *text =
        g_strdup_printf("%s %s%s%s", dict_text(port, "vendor"), dict_text(port, "product"),
                        *serial ? " #" : "", serial);

    return g_strdup(g_strstrip(text));
}

gboolean port_is_at(GVariant *port, const char *path)
{
    g_autofree char *wanted = rfid_real_path(path);
    g_autofree char *device = rfid_real_path(dict_text(port, "device"));

    return g_str_equal(path, dict_text(port, "device")) ||
           (wanted && g_strcmp0(wanted, device) == 0);
}

gboolean port_is_candidate(GVariant *port)
{
    return dict_flag(port, "present") && !*dict_text(port, "name");
}

gboolean port_is_absent_reader(GVariant *port)
{
    return !dict_flag(port, "present") && *dict_text(port, "name");
}

const char *own_command(void)
{
    return rfid_advice_rfidctl(option_given(OPTION_SESSION));
}

char *port_add_command(GVariant *port)
{
    g_autofree char *device = rfid_advice_quote(dict_text(port, "device"));

    return g_strdup_printf("%s add %s", own_command(), device);
}

void note_candidates(const Snapshot *snapshot)
{
    guint count = 0;

    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];
        g_autofree char *command = port_add_command(port);
        g_autofree char *adapter = port_describe(port);

        if (!port_is_candidate(port))
            continue;
        if (count++ == 0)
            note("rfidd opens no port until it is told to. Type the line for your reader:");
        note("  %s    # %s", command, adapter);
    }
    if (count > 0)
        return;
    note("No unused USB serial port was found. Type one of these:");
    note("  %s add               # once the reader is plugged in", own_command());
    note("  %s add /dev/ttyS0    # for a built-in port", own_command());
    note("  %s doctor            # if it is plugged in already", own_command());
}

void note_if_no_reader(const Snapshot *snapshot)
{
    guint absent = 0;
    guint candidates = 0;

    if (snapshot->readers->len > 0)
        return;
    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];

        candidates += port_is_candidate(port);
        if (port_is_absent_reader(port)) {
            note("%s is not plugged in; it is expected at %s.", dict_text(port, "name"),
                 dict_text(port, "device"));
            absent++;
        }
    }
    if (absent == 0)
        note("There is no reader yet.");
    if (absent == 0 || candidates > 0)
        note_candidates(snapshot);
}
