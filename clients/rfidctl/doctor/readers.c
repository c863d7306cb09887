/* What the state of each reader means, and what to do about it. */
#include "doctor/doctor.h"

#include "format/present.h"

/* An RWD QT listens for a few milliseconds at a time, which only the adapter's chip can hit. */
static void check_flow_control(const Object *reader, GVariant *port)
{
    const char *kernel_driver = dict_text(port, "kernel-driver");
    gboolean certain = g_str_equal(object_text(reader, "Driver"), "rwd-qt");

    if ((certain || g_str_equal(object_text(reader, "Driver"), "auto")) &&
        (g_str_has_prefix(kernel_driver, "ch341") || g_str_equal(kernel_driver, "cdc_acm")))
        report_add(certain ? LEVEL_PROBLEM : LEVEL_NOTE, "no-cts",
                   "For an RWD QT, use an FTDI, CP210x or PL2303 adapter, and wire its CTS.",
                   "%s: an RWD QT needs hardware CTS, which adapters with the kernel driver %s may "
                   "not have",
                   object_text(reader, "Name"), kernel_driver);
}

/* Why a reader that is ready may still show no tag. */
static void check_settings(const Object *reader)
{
    const char *name = object_text(reader, "Name");
    g_autoptr(GVariant) settings = object_get(reader, "Settings");
    g_autofree char *ignored = reader_ignored_types(reader);
    g_autofree char *choose = g_strdup_printf(
        "Most cards and fobs with a printed number are em4100. To look for another type:\n"
        "  %s types TYPE -r %s",
        own_command(), name);
    g_autofree char *turn_on =
        g_strdup_printf("Turn it on:\n  %s settings rf=on -r %s", own_command(), name);
    g_autofree char *list =
        g_strdup_printf("To see the list:\n  %s allow-list -r %s", own_command(), name);
    const char *list_state = object_text(reader, "AllowListState");
    gboolean field = TRUE;

    if (settings && g_variant_lookup(settings, "rf", "b", &field) && !field)
        report_add(LEVEL_PROBLEM, "field-off", turn_on, "%s has its field turned off", name);
    if (*ignored)
        report_add(LEVEL_NOTE, "types", choose, "%s does not look for %s", name, ignored);
    if (g_str_equal(list_state, "set") || g_str_equal(list_state, "interrupted"))
        report_add(LEVEL_NOTE, "allow-list", list,
                   "%s reports only the IDs of tags that are on its allow list", name);
}

static void report_ready(const Object *reader)
{
    const char *name = object_text(reader, "Name");
    g_autofree char *types = object_words(reader, "TagTypes");
    g_autoptr(GVariant) has_given = object_get(reader, "HasGivenTag");
    gboolean is_untried = has_given && !g_variant_get_boolean(has_given);
    const char *cure = "Present a tag three times, and run this again. If nothing changes, no "
                       "bytes are arriving:\n"
                       "check the reader's power, and that its TX is wired to the adapter's RX.";

    report_add(LEVEL_OK, "ready", NULL, "%s is ready: %s on %s, looking for %s%s", name,
               object_text(reader, "Driver"), object_text(reader, "Device"), types,
               is_untried ? "; it has read no tag yet" : "");
    if (!is_untried || reader_can(reader, "read"))
        return;
    report_add(LEVEL_NOTE, "no-tag-yet", cure,
               "%s takes no commands, so it can be tested only with a tag, and it has not read a "
               "tag since rfidd opened it",
               name);
    report_doubt();
}

static void check_present(const Object *reader, GVariant *port)
{
    const char *name = object_text(reader, "Name");
    const char *device = object_text(reader, "Device");
    const char *code = object_text(reader, "FaultCode");
    g_autofree char *cure = cure_fault(reader, port);
    g_autofree char *enable = g_strdup_printf("Turn it on:\n  %s enable %s", own_command(), name);

    if (check_holders(device, LEVEL_PROBLEM) && g_str_equal(code, "busy"))
        return;
    if (reader_is(reader, "ready"))
        report_ready(reader);
    else if (reader_is(reader, "disabled"))
        report_add(LEVEL_PROBLEM, "disabled", enable, "%s is disabled", name);
    else if (reader_is(reader, "fault"))
        report_add(LEVEL_PROBLEM, code, cure, "%s: %s", name, object_text(reader, "Fault"));
    else
        report_add(LEVEL_NOTE, "connecting", "Present a tag, and run this again in a few seconds.",
                   "%s has not been identified yet", name);
    if (reader_is(reader, "ready"))
        check_settings(reader);
    if (g_str_equal(code, "no-answer") || reader_is(reader, "connecting"))
        check_flow_control(reader, port);
}

static void check_absent(GVariant *port)
{
    g_autofree char *cure = cure_absent(port);

    report_add(LEVEL_PROBLEM, "absent", cure, "%s is not plugged in; it is expected at %s",
               dict_text(port, "name"), dict_text(port, "device"));
}

static void report_no_reader(const Snapshot *snapshot)
{
    g_autoptr(GString) cure = g_string_new("Type the line for your reader:");
    gboolean candidates = FALSE;

    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];
        g_autofree char *command = port_add_command(port);
        g_autofree char *adapter = port_describe(port);

        if (port_is_candidate(port)) {
            g_string_append_printf(cure, "\n  %s    # %s", command,
                                   g_strdelimit(adapter, "\n", ' '));
            candidates = TRUE;
        }
    }
    if (candidates)
        report_add(LEVEL_PROBLEM, "no-reader", cure->str, "No port has been added as a reader");
    else
        report_add(LEVEL_PROBLEM, "no-port",
                   "Plug the reader in, with a cable that carries data and not only power.\n"
                   "For a built-in port, run: rfidctl add /dev/ttyS0\n"
                   "rfidd does not support readers that type the number like a keyboard.",
                   "There is no reader, and no USB serial port");
}

void check_readers(const Snapshot *snapshot)
{
    guint known = 0;

    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];
        const Object *reader = snapshot_reader_named(snapshot, dict_text(port, "name"));

        if (reader)
            check_present(reader, port);
        else if (port_is_absent_reader(port))
            check_absent(port);
        known += *dict_text(port, "name") != '\0';
    }
    if (known == 0)
        report_no_reader(snapshot);
}
