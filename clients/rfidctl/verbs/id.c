/* rfidctl id: converts between the numbers that an EM4100 is known by. */
#include "common/error.h"
#include "common/hex.h"
#include "common/reading.h"
#include "table.h"
#include "verb.h"

/* With "??" for each byte that the number leaves out. */
static char *partial_id(const RfidReading *reading)
{
    char *hex = rfid_hex_format(reading->id, RFID_EM4100_ID_SIZE);

    memset(hex, '?', 2 * (RFID_EM4100_ID_SIZE - reading->known));
    return hex;
}

static JsonObject *reading_json(const RfidReading *reading)
{
    JsonObject *json = json_object_new();
    JsonObject *notations = json_object_new();
    g_autofree char *id = partial_id(reading);

    for (const char *const *key = rfid_notation_keys; *key; key++) {
        g_autofree char *number = rfid_reading_format(reading, *key);

        if (number)
            json_object_set_string_member(notations, *key, number);
    }
    json_object_set_string_member(json, "read-as", reading->notation);
    json_object_set_string_member(json, "id", id);
    json_object_set_object_member(json, "notations", notations);
    return json;
}

static void add_row(Table *table, const RfidReading *readings, guint count, const char *key)
{
    table_cell(table, STYLE_DIM, "%s", key);
    for (guint i = 0; i < count; i++) {
        g_autofree char *number = g_str_equal(key, RFID_NOTATION_HEX)
                                      ? partial_id(&readings[i])
                                      : rfid_reading_format(&readings[i], key);

        table_cell(table, STYLE_PLAIN, "%s", number ? number : "-");
    }
    table_end_row(table);
}

/* One column for each reading. */
static void print_table(const RfidReading *readings, guint count)
{
    g_autoptr(Table) table = table_new("", NULL);

    table_cell(table, STYLE_BOLD, "Read as");
    for (guint i = 0; i < count; i++)
        table_cell(table, STYLE_BOLD, "%s", readings[i].notation);
    table_end_row(table);
    add_row(table, readings, count, RFID_NOTATION_HEX);
    for (const char *const *key = rfid_notation_keys; *key; key++)
        add_row(table, readings, count, *key);
    table_print(table);
    if (count > 1)
        note("There are %u readings, the usual one first; --notation chooses one.", count);
    if (readings[0].known < RFID_EM4100_ID_SIZE)
        note("?? is a byte that the number leaves out; only the tag itself can tell it.");
}

static gboolean print_number(const RfidReading *reading, const char *key, GError **error)
{
    g_autofree char *number = rfid_reading_format(reading, key);

    if (!number)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Read as %s, the number tells only the ID's last %u bytes, and %s needs "
                         "more",
                         reading->notation, reading->known, key);
    say("%s", number);
    return TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", arguments);
    g_autoptr(GArray) found = rfid_readings_parse(text, option_value(OPTION_NOTATION), error);

    if (!found)
        return FALSE;

    const RfidReading *readings = &g_array_index(found, RfidReading, 0);

    if (option_given(OPTION_FORMAT))
        return rfid_notation_check(option_value(OPTION_FORMAT), error) &&
               print_number(readings, option_value(OPTION_FORMAT), error);
    if (option_given(OPTION_JSON)) {
        JsonArray *json = json_array_new();

        for (guint i = 0; i < found->len; i++)
            json_array_add_object_element(json, reading_json(&readings[i]));
        say_json_array(json);
    } else {
        print_table(readings, found->len);
    }
    return TRUE;
}

const Verb verb_id = {
    .name = "id",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .options = WITH(NOTATION) | WITH(FORMAT) | WITH(JSON),
    .summary = "Convert between the numbers of an EM4100 tag",
    .details = "Needs neither a reader nor the daemon. The notations are hex, dez10, dez8,\n"
               "wiegand26, dez5.5, ik2, unique, ik3 and zk. With --format, digits alone are the\n"
               "printed number (dez10), and a letter or 0x means hex.",
    .example = "id 01026F6C3A",
    .synonyms = "convert",
    .run = run,
};
