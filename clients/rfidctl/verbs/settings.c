/* rfidctl settings: shows or changes what an RWD QT keeps in its EEPROM. */
#include "bus/change.h"
#include "common/typed.h"
#include "table.h"
#include "terminal/secret.h"
#include "verb.h"

#define MAX_POLLING_DELAY_MS 8000

typedef struct {
    const char *key;
    enum {
        NUMBER,
        SWITCH,
        SECRET
    } kind;
    guint secret_size;
} Setting;

static const Setting settings[] = {
    {"polling-delay-ms", NUMBER, 0}, {"rf", SWITCH, 0},
    {"encryption", SWITCH, 0},       {"encryption-seed", SECRET, 4},
    {"hitag2-password", SECRET, 4},  {"hitag2-tag-password", SECRET, 3},
};

static GVariant *parse_secret(const Setting *setting, const char *text, GError **error)
{
    char *secret = NULL;

    if (g_str_equal(text, "ask"))
        secret = secret_from_prompt(setting->key, setting->secret_size, TRUE, error);
    else if (*text == '@')
        secret = secret_from_file(text + 1, setting->key, setting->secret_size, error);
    else
        secret = secret_from_text(text, setting->key, setting->secret_size, error);
    return secret ? g_variant_new_take_string(secret) : NULL;
}

static GVariant *parse_value(const Setting *setting, const char *text, GError **error)
{
    gboolean on = FALSE;
    guint number = 0;

    if (setting->kind == SECRET)
        return parse_secret(setting, text, error);
    if (setting->kind == SWITCH)
        return parse_switch(text, setting->key, &on, error) ? g_variant_new_boolean(on) : NULL;
    return rfid_typed_number(text, setting->key, 0, MAX_POLLING_DELAY_MS, &number, error)
               ? g_variant_new_uint32(number)
               : NULL;
}

static gboolean parse_assignment(const char *text, GVariantDict *values, GError **error)
{
    g_autofree char *key = g_strndup(text, strcspn(text, "="));
    const char *value = strchr(text, '=');

    for (guint i = 0; value && i < G_N_ELEMENTS(settings); i++) {
        if (g_str_equal(key, settings[i].key)) {
            GVariant *parsed = parse_value(&settings[i], value + 1, error);

            if (parsed)
                g_variant_dict_insert_value(values, key, parsed);
            return parsed != NULL;
        }
    }
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" is not KEY=VALUE with a key that \"rfidctl settings --help\" lists",
                     key);
}

static gboolean configure(char **arguments, GError **error)
{
    g_autoptr(Operation) operation = operation_on_rwd_qt("configure", error);

    if (!operation)
        return FALSE;
    for (char **argument = arguments; *argument; argument++)
        if (!parse_assignment(*argument, operation->options, error))
            return FALSE;
    return change_reader(operation, "Configure", NULL, "the settings are stored.", error);
}

static void print_table(GVariant *known)
{
    g_autoptr(Table) table = table_new("", NULL);

    for (guint i = 0; i < G_N_ELEMENTS(settings); i++) {
        gboolean on = FALSE;
        guint number = 0;

        table_cell(table, STYLE_PLAIN, "%s", settings[i].key);
        if (g_variant_lookup(known, settings[i].key, "u", &number))
            table_cell(table, STYLE_PLAIN, "%u", number);
        else if (g_variant_lookup(known, settings[i].key, "b", &on))
            table_cell(table, STYLE_PLAIN, "%s", on ? "on" : "off");
        else
            table_cell(table, STYLE_DIM, "%s", settings[i].kind == SECRET ? "secret" : "unknown");
        table_end_row(table);
    }
    table_print(table);
    note("The reader's EEPROM cannot be read, so this is what rfidd last wrote.");
}

static gboolean run(char **arguments, GError **error)
{
    if (*arguments && option_given(OPTION_JSON))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--json works only when showing the settings");
    if (*arguments)
        return configure(arguments, error);

    g_autoptr(Target) target = target_reader(NULL, "configure", error);

    if (!target)
        return FALSE;

    g_autoptr(GVariant) known = object_get(target->reader, "Settings");

    if (option_given(OPTION_JSON))
        say_json(json_gvariant_serialize(known));
    else
        print_table(known);
    return TRUE;
}

const Verb verb_settings = {
    .name = "settings",
    .arguments = "[KEY=VALUE...]",
    .max_arguments = ANY_NUMBER,
    .options = WITH(READER) | FOR_A_CHANGE | WITH(JSON),
    .summary = "Show or change the reader's stored settings",
    .details = "  polling-delay-ms     0, 8, 16, 32, 65, 132, 262, 524, 1000, 2000, 4000 or 8000\n"
               "  rf                   on or off: the field\n"
               "  encryption           on or off: of Hitag 1 and Hitag S data from page 4 on\n"
               "  encryption-seed      8 hex digits\n"
               "  hitag2-password      8 hex digits: what the reader sends\n"
               "  hitag2-tag-password  6 hex digits: what it expects back\n\n"
               "For the last three, the value \"ask\" prompts for it, and @FILE reads a file.",
    .example = "settings polling-delay-ms=65 hitag2-password=ask",
    .run = run,
};
