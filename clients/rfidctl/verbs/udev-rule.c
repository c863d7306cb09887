/* rfidctl udev-rule: prints the rule that marks a port as a reader. */
#include "bus/target.h"
#include "format/present.h"
#include "verb.h"

#define RULE_FILE "/etc/udev/rules.d/70-rfidd-readers.rules"

/*
 * A device chooses its own strings, and udev has no way to quote all of them. So each byte that
 * could end the value, or means something in a pattern, is matched by the wildcard for one byte.
 */
static void append_match(GString *rule, const char *property, const char *value)
{
    g_autofree char *pattern =
        g_strcanon(g_strdup(value), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+-.:=@_", '?');

    if (*value)
        g_string_append_printf(rule, ", ENV{%s}==\"%s\"", property, pattern);
}

static gboolean append_word(GString *rule, const char *property, const char *value, GError **error)
{
    if (!g_regex_match_simple("^[A-Za-z0-9._-]{1,64}\\z", value, 0, 0))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not valid; use 1 to 64 letters, digits, \"-\", \"_\" or \".\"",
                         value);
    g_string_append_printf(rule, ", ENV{%s}=\"%s\"", property, value);
    return TRUE;
}

/* Unlike the other verbs, this one is also for a port that is nobody's yet. */
static GVariant *find_port(const Snapshot *snapshot, const char *typed, GError **error)
{
    if (!typed && !option_given(OPTION_READER) && snapshot->ports->len == 1)
        return snapshot->ports->pdata[0];
    if (!typed || !strchr(typed, '/'))
        return target_port(snapshot, typed, error);
    for (guint i = 0; i < snapshot->ports->len; i++)
        if (port_is_at(snapshot->ports->pdata[i], typed))
            return snapshot->ports->pdata[i];
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "%s is not one of the ports that \"%s ports\" lists", typed, own_command());
    return NULL;
}

static gboolean append_identity(GString *rule, GVariant *port, GError **error)
{
    gboolean by_serial = *dict_text(port, "serial") && !dict_flag(port, "serial-shared");

    if (!by_serial && !*dict_text(port, "usb-path"))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "%s is not a USB adapter that is plugged in; name other ports with "
                         "Device= in rfidd.conf",
                         dict_text(port, "device"));
    append_match(rule, "ID_VENDOR_ID", dict_text(port, "vendor-id"));
    append_match(rule, "ID_MODEL_ID", dict_text(port, "product-id"));
    if (by_serial) {
        append_match(rule, "ID_SERIAL_SHORT", dict_text(port, "serial"));
        append_match(rule, "ID_USB_INTERFACE_NUM", dict_text(port, "interface"));
    } else {
        append_match(rule, "ID_PATH", dict_text(port, "usb-path"));
        note("The adapter has no serial number of its own, so the rule is for this USB socket.");
    }
    return TRUE;
}

static gboolean check_driver(const char *driver, GError **error)
{
    g_autoptr(GVariant) reply =
        bus_call(CALL_QUICK, MANAGER_PATH, PROPERTIES_INTERFACE, "Get",
                 g_variant_new("(ss)", MANAGER_INTERFACE, "Drivers"), error);
    g_autoptr(GVariant) value = NULL;

    if (!reply)
        return FALSE;
    g_variant_get(reply, "(v)", &value);

    g_auto(GStrv) drivers = g_variant_dup_strv(value, NULL);
    g_autofree char *names = g_strjoinv(", ", drivers);

    return g_strv_contains((const char *const *)drivers, driver) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not a driver; choose from %s",
                     driver, names);
}

static const char *choose(Option option, const char *otherwise)
{
    return option_given(option) ? option_value(option) : otherwise;
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);
    GVariant *port = snapshot ? find_port(snapshot, *arguments, error) : NULL;
    g_autoptr(GString) rule = g_string_new("ACTION!=\"remove\", SUBSYSTEM==\"tty\"");

    if (!port)
        return FALSE;

    const char *driver = choose(OPTION_DRIVER, dict_text(port, "driver"));
    const char *name = choose(OPTION_NAME, dict_text(port, "name"));
    /* As with "add", a new driver comes with its own baud rate. */
    guint baud =
        option_baud() || option_given(OPTION_DRIVER) ? option_baud() : dict_number(port, "baud");

    if ((*driver && !check_driver(driver, error)) || !append_identity(rule, port, error) ||
        !append_word(rule, "RFIDD_DRIVER", *driver ? driver : "auto", error) ||
        (*name && !append_word(rule, "RFIDD_NAME", name, error)))
        return FALSE;
    if (baud)
        g_string_append_printf(rule, ", ENV{RFIDD_BAUD}=\"%u\"", baud);
    say("%s", rule->str);
    note("Add that line to " RULE_FILE ", then plug the reader in again.");
    return TRUE;
}

const Verb verb_udev_rule = {
    .name = "udev-rule",
    .arguments = "[READER|DEVICE]",
    .max_arguments = 1,
    .options = WITH(READER) | WITH(DRIVER) | WITH(BAUD) | WITH(NAME),
    .summary = "Print the udev rule that marks a port as a reader",
    .details = "A marked port needs no \"add\", starts rfidd when it is plugged in, and is left\n"
               "alone by ModemManager.",
    .example = "udev-rule front | sudo tee -a " RULE_FILE,
    .run = run,
};
