/* What the state of each reader means, and what to do about it. */
#include "doctor/doctor.h"

#include "format/present.h"
#include "options.h"

#include <grp.h>
#include <sys/stat.h>

/* The cure of each FaultCode that needs no look at the machine. */
static const char *const cures[][2] = {
    {"busy", "Close the program that holds it; \"sudo rfidctl doctor\" can name it."},
    {"not-serial", "Name the reader's serial port instead; \"rfidctl ports\" lists them."},
    {"io-error", "Replug the reader, try another cable or socket, and read \"sudo dmesg\"."},
    {"bad-checksum",
     "Check the ground wire, the voltage and the cable's length. If every frame is\n"
     "wrong, the driver does not fit: add the port again without --driver."},
    {"antenna", "Check the antenna's two wires, and keep it away from metal."},
    {"eeprom", "Check the reader's power supply, and replug it."},
};

static char *cure_forbidden(const char *device)
{
    struct stat node;
    const struct group *group = stat(device, &node) == 0 ? getgrgid(node.st_gid) : NULL;

    if (!group || node.st_gid == 0 || !option_given(OPTION_SESSION))
        return g_strdup("Give the device to the group dialout, with mode 0660, in a udev rule.");
    return g_strdup_printf("Run this, then log out and in again:\n  sudo usermod -aG %s %s",
                           group->gr_name, g_get_user_name());
}

/* The fault itself tells of power and wiring. What is left is the choice of driver. */
static char *cure_no_answer(const Object *reader, GVariant *port)
{
    g_autofree char *add = port_add_command(port);

    if (!g_str_equal(dict_text(port, "source"), "adopted"))
        return g_strdup("If all that is right, check the driver in rfidd.conf or the udev rule.");
    if (g_str_equal(object_text(reader, "Driver"), "auto"))
        return g_strdup_printf("If it is a Parallax:\n  %s --driver parallax", add);
    return g_strdup_printf("If it may be another kind of reader, have rfidd find out:\n  %s", add);
}

static char *cure_of(const Object *reader, GVariant *port)
{
    const char *code = object_text(reader, "FaultCode");

    if (g_str_equal(code, "forbidden"))
        return cure_forbidden(object_text(reader, "Device"));
    if (g_str_equal(code, "no-answer"))
        return cure_no_answer(reader, port);
    for (guint i = 0; i < G_N_ELEMENTS(cures); i++)
        if (g_str_equal(code, cures[i][0]))
            return g_strdup(cures[i][1]);
    return NULL;
}

/* An RWD QT listens for a few milliseconds at a time, which only the adapter's chip can hit. */
static void check_flow_control(const Object *reader, GVariant *port)
{
    const char *kernel_driver = dict_text(port, "kernel-driver");
    gboolean certain = g_str_equal(object_text(reader, "Driver"), "rwd-qt");

    if ((certain || g_str_equal(object_text(reader, "Driver"), "auto")) &&
        (g_str_has_prefix(kernel_driver, "ch341") || g_str_equal(kernel_driver, "cdc_acm")))
        report_add(
            certain ? LEVEL_PROBLEM : LEVEL_NOTE, "no-cts",
            "For an RWD QT, use an FTDI, CP210x or PL2303 adapter, and wire its CTS.",
            "%s: an RWD QT needs hardware CTS, which adapters of the kernel driver %s may lack",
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
                   "%s withholds the ID of every tag that is not on its allow list", name);
}

static void check_present(const Object *reader, GVariant *port)
{
    const char *name = object_text(reader, "Name");
    const char *device = object_text(reader, "Device");
    const char *code = object_text(reader, "FaultCode");
    g_autofree char *types = object_words(reader, "TagTypes");
    g_autofree char *cure = cure_of(reader, port);
    g_autofree char *enable = g_strdup_printf("Turn it on:\n  %s enable %s", own_command(), name);

    if (check_holders(device, LEVEL_PROBLEM) && g_str_equal(code, "busy"))
        return;
    if (reader_is(reader, "ready"))
        report_add(LEVEL_OK, "ready", NULL, "%s is ready: %s on %s, looking for %s", name,
                   object_text(reader, "Driver"), device, types);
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
    const char *hint = dict_text(port, "hint");
    g_autofree char *cure =
        g_strdup_printf("%s%sPlug it in, or if it is gone for good:\n  %s forget %s", hint,
                        *hint ? "\n" : "", own_command(), dict_text(port, "name"));

    report_add(LEVEL_PROBLEM, "absent",
               g_str_equal(dict_text(port, "source"), "adopted") ? cure
               : *hint                                           ? hint
                       : "Plug it in, or correct Device= in rfidd.conf.",
               "%s is not plugged in; it is expected at %s", dict_text(port, "name"),
               dict_text(port, "device"));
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
                   "A reader that types the number like a keyboard is not one for rfidd.",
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
