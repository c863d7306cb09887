/* rfidctl id: converts between the numbers that a tag is known by. */
#include "common/error.h"
#include "common/number.h"
#include "table.h"
#include "verb.h"

static JsonObject *reading_json(const RfidReading *reading, gboolean is_default)
{
    JsonObject *json = json_object_new();
    JsonObject *notations = json_object_new();
    g_auto(GStrv) keys = rfid_id_notation_keys();

    for (char **key = keys; *key; key++) {
        g_autofree char *number = rfid_reading_format(reading, *key);

        if (number && !g_str_equal(*key, RFID_NOTATION_HEX))
            json_object_set_string_member(notations, *key, number);
    }
    json_object_set_string_member(json, "read-as", reading->notation);
    json_object_set_boolean_member(json, "default", is_default);
    json_object_set_string_member(json, "family", reading->family->title);
    json_object_set_string_member(json, "id", rfid_reading_id(reading).text);
    json_object_set_object_member(json, "notations", notations);
    return json;
}

/* Whether a whole ID of the reading's family has a number in that notation. */
static gboolean has_notation(const RfidReading *reading, const char *key)
{
    RfidReading whole = *reading;

    whole.known = whole.family->id_size;

    g_autofree char *number = rfid_reading_format(&whole, key);

    return number != NULL;
}

/* The first reading whose family has the notation, or NULL. */
static const RfidReading *find_with_notation(const RfidReadings *readings, const char *key)
{
    for (guint i = 0; i < readings->count; i++)
        if (has_notation(&readings->each[i], key))
            return &readings->each[i];
    return NULL;
}

static void add_row(Table *table, const RfidReadings *readings, const char *key)
{
    table_cell(table, STYLE_DIM, "%s", key);
    for (guint i = 0; i < readings->count; i++) {
        g_autofree char *number = g_str_equal(key, RFID_NOTATION_HEX)
                                      ? g_strdup(rfid_reading_id(&readings->each[i]).text)
                                      : rfid_reading_format(&readings->each[i], key);

        table_cell(table, STYLE_PLAIN, "%s", number ? number : "-");
    }
    table_end_row(table);
}

/* One column for each reading. */
static void print_table(const RfidReadings *readings)
{
    g_autoptr(Table) table = table_new("", NULL);
    g_auto(GStrv) keys = rfid_id_notation_keys();

    table_cell(table, STYLE_BOLD, "Read as");
    for (guint i = 0; i < readings->count; i++)
        table_cell(table, STYLE_BOLD, "%s", readings->each[i].notation);
    table_end_row(table);
    for (char **key = keys; *key; key++)
        if (find_with_notation(readings, *key))
            add_row(table, readings, *key);
    table_print(table);
    if (readings->count > 1)
        note(
            "The number can be read in %u ways, and %s is the default; choose one with --notation.",
            readings->count, readings->has_default ? "the first" : "none");
    if (readings->each->known < readings->each->family->id_size)
        note("?? marks a byte that is not part of this number; read the tag to get it.");
}

static gboolean print_number(const RfidReadings *readings, const char *key, GError **error)
{
    if (!rfid_readings_check_default(readings, error))
        return FALSE;

    /* Eight hex digits are a Hitag's ID, unless only an EM4100 has the number that is wanted. */
    const RfidReading *reading = readings->each;

    if (reading->family == &rfid_family_serial && find_with_notation(readings, key))
        reading = find_with_notation(readings, key);
    if (!has_notation(reading, key))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Read as %s, this is the ID of a tag that has no %s number (%s)",
                         reading->notation, key, reading->family->title);

    g_autofree char *number = rfid_reading_format(reading, key);

    if (!number)
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "Read as %s, the number gives only the ID's last %u bytes, and %s needs more",
            reading->notation, reading->known, key);
    say("%s", number);
    return TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", arguments);
    RfidReadings readings;

    if (!rfid_number_parse(text, option_value(OPTION_NOTATION), &readings, error))
        return FALSE;
    if (option_given(OPTION_FORMAT))
        return print_number(&readings, option_value(OPTION_FORMAT), error);
    if (option_given(OPTION_JSON)) {
        JsonArray *json = json_array_new();

        for (guint i = 0; i < readings.count; i++)
            json_array_add_object_element(
                json, reading_json(&readings.each[i], i == 0 && readings.has_default));
        say_json_array(json);
    } else {
        print_table(&readings);
    }
    return TRUE;
}

const Verb verb_id = {
    .name = "id",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .options = WITH(NOTATION) | WITH(FORMAT) | WITH(JSON),
    .summary = "Convert between the numbers of a tag",
    .details =
        "Needs neither a reader nor the daemon. It shows every way to read the number.\n"
        "Usually, a number with only digits is the printed number (dez10), and a number with\n"
        "a letter or 0x is hex. --notation says how to read it. --format uses the default\n"
        "way, as rfid-gate does, and fails if there is no default.",
    .example = "id 01026F6C3A",
    .synonyms = "convert",
    .run = run,
};
