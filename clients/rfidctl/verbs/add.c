/* rfidctl add: adopts a port, and waits to see what is on it. */
#include "format/present.h"
#include "verb.h"

/* Enough for "auto" to try every kind of reader. */
#define DEFAULT_WAIT_MS 10000

static char *only_candidate(GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);
    const char *device = NULL;
    guint count = 0;

    if (!snapshot)
        return NULL;
    for (guint i = 0; i < snapshot->ports->len; i++) {
        if (port_is_candidate(snapshot->ports->pdata[i])) {
            device = dict_text(snapshot->ports->pdata[i], "device");
            count++;
        }
    }
    if (count == 1)
        return g_strdup(device);
    if (count == 0) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "There is no unused USB serial port; plug the reader in, name a built-in port "
                    "such as /dev/ttyS0, or run \"%s doctor\"",
                    own_command());
        return NULL;
    }
    note_candidates(snapshot);
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "There are several ports; name one");
    return NULL;
}

/* Links stay as they are: a by-id link is the better name. */
static char *absolute_device(const char *typed)
{
    if (!strchr(typed, '/') && !g_file_test(typed, G_FILE_TEST_EXISTS))
        return g_build_filename("/dev", typed, NULL);
    return g_canonicalize_filename(typed, NULL);
}

static gboolean has_settled(const Snapshot *snapshot, gpointer path)
{
    const Object *reader = snapshot_reader_at(snapshot, path);

    return !reader || !reader_is(reader, "connecting");
}

/* The configuration and udev outrank "add", so the daemon has left such a reader as it was. */
static const char *named_by(const Snapshot *snapshot, const char *name)
{
    GVariant *port = snapshot_port_named(snapshot, name);
    const char *source = port ? dict_text(port, "source") : "";

    if (g_str_equal(source, "config"))
        return "rfidd's configuration";
    return g_str_equal(source, "udev") ? "a udev rule" : NULL;
}

static gboolean differs(Option option, const char *value)
{
    return option_given(option) && !g_str_equal(option_value(option), value);
}

static gboolean has_other_baud(const Snapshot *snapshot, const char *name)
{
    return option_baud() &&
           option_baud() != dict_number(snapshot_port_named(snapshot, name), "baud");
}

static void note_next_step(const Object *reader)
{
    g_autofree char *ignored = reader_ignored_types(reader);

    if (*ignored)
        note("It does not look for %s; \"%s types TYPE -r %s\" changes that.", ignored,
             own_command(), object_text(reader, "Name"));
    note("Run \"%s watch\" and present a tag.", own_command());
}

static gboolean report(const Snapshot *snapshot, const Object *reader, GError **error)
{
    const char *name = object_text(reader, "Name");
    const char *driver = object_text(reader, "Driver");
    const char *source = named_by(snapshot, name);
    /* A read-only reader says nothing until it has seen a tag. */
    gboolean silent =
        reader_is(reader, "connecting") ||
        (g_str_equal(driver, "auto") && g_str_equal(object_text(reader, "FaultCode"), "no-answer"));

    if (source && (differs(OPTION_NAME, name) || has_other_baud(snapshot, name) ||
                   (differs(OPTION_DRIVER, driver) && differs(OPTION_DRIVER, "auto"))))
        return rfid_fail(error, RFID_ERROR_FAILED, "%s is named in %s, as %s (%s); change it there",
                         object_text(reader, "Device"), source, name, driver);
    if (option_given(OPTION_JSON))
        say_json_object(reader_json(snapshot, reader));
    else if (source)
        say("%s is already set up as %s (%s) by %s.", object_text(reader, "Device"), name, driver,
            source);
    else
        say("Added %s as %s (%s).", object_text(reader, "Device"), name,
            g_str_equal(driver, "auto") ? "not identified yet" : driver);
    if (silent)
        note("The reader has not answered yet. A read-only reader is identified when it reads its "
             "first tag, so run \"%s watch\" and present a tag. If this is the wrong port, run "
             "\"%s forget %s\".",
             own_command(), own_command(), name);
    else if (reader_is(reader, "fault"))
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "%s does not work yet; rfidd keeps trying until you run \"%s forget %s\". %s", name,
            own_command(), name, object_text(reader, "Fault"));
    else if (reader_is(reader, "disabled"))
        note("It is disabled; \"%s enable %s\" turns it on.", own_command(), name);
    else
        note_next_step(reader);
    return TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    g_autofree char *device = *arguments ? absolute_device(*arguments) : only_candidate(error);
    const char *driver = option_given(OPTION_DRIVER) ? option_value(OPTION_DRIVER) : "auto";
    g_auto(GVariantDict) options = G_VARIANT_DICT_INIT(NULL);
    const char *path = NULL;

    if (!device)
        return FALSE;
    if (!g_utf8_validate(device, -1, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" is not UTF-8", device);
    if (option_given(OPTION_NAME))
        g_variant_dict_insert(&options, "name", "s", option_value(OPTION_NAME));
    if (option_baud())
        g_variant_dict_insert(&options, "baud", "u", option_baud());

    g_autoptr(GVariant) reply =
        bus_call(CALL_PRIVILEGED, MANAGER_PATH, MANAGER_INTERFACE, "AddReader",
                 g_variant_new("(ss@a{sv})", device, driver, g_variant_dict_end(&options)), error);

    if (!reply)
        return FALSE;
    g_variant_get(reply, "(&o)", &path);

    g_autoptr(Snapshot) snapshot =
        snapshot_await(has_settled, (gpointer)path,
                       option_given(OPTION_TIMEOUT) ? option_timeout_ms() : DEFAULT_WAIT_MS, error);

    if (!snapshot)
        return FALSE;
    if (!snapshot_reader_at(snapshot, path))
        return rfid_fail(error, RFID_ERROR_READER_LOST,
                         "%s was added, but then disappeared; \"%s doctor\" may show why", device,
                         own_command());
    return report(snapshot, snapshot_reader_at(snapshot, path), error);
}

const Verb verb_add = {
    .name = "add",
    .arguments = "[DEVICE]",
    .max_arguments = 1,
    .options = WITH(DRIVER) | WITH(BAUD) | WITH(NAME) | WITH(TIMEOUT) | WITH(JSON),
    .summary = "Use a port as a reader from now on",
    .details =
        "Without DEVICE it uses the only unused USB serial port. rfidd identifies the reader\n"
        "with harmless commands; only the drivers parallax and text need --driver.\n"
        "--baud is for read-only readers that are not at their usual rate.",
    .example = "add /dev/ttyUSB0 --name front",
    .run = run,
};
