/* What to do about each fault, for the way in which the reader's port was named. */
#include "doctor/doctor.h"

#include "common/advice.h"
#include "format/present.h"
#include "options.h"

#include <grp.h>
#include <sys/stat.h>

/* The cure of each FaultCode that needs no look at the machine. */
static const char *const cures[][2] = {
    {"busy", "Close the program that uses the port. \"sudo rfidctl doctor\" can name it."},
    {"io-error", "Replug the reader, try another cable or socket, and read \"sudo dmesg\"."},
    {"antenna", "Check the antenna's two wires, and keep it away from metal."},
    {"eeprom", "Check the reader's power supply, and replug it."},
};

static char *cure_forbidden(const char *device)
{
    struct stat node;
    const struct group *group = stat(device, &node) == 0 ? getgrgid(node.st_gid) : NULL;

    if (!group || node.st_gid == 0 || !option_given(OPTION_SESSION))
        return g_strdup("Add a udev rule that sets the device's group to " RFIDD_SERIAL_GROUP
                        " and its mode to 0660.");
    return g_strdup_printf("Run this, then log out and in again:\n  sudo usermod -aG %s %s",
                           group->gr_name, g_get_user_name());
}

static gboolean has_source(GVariant *port, const char *source)
{
    return g_str_equal(dict_text(port, "source"), source);
}

static const char *file_of(GVariant *port)
{
    return dict_flag(port, "command-line") ? NULL : "rfidd.conf";
}

static char *cure_with_driver(const char *condition, GVariant *port, const char *driver)
{
    RfidNaming naming = {dict_text(port, "source"), file_of(port), dict_text(port, "name"),
                         dict_text(port, "device"), option_given(OPTION_SESSION)};
    g_autofree char *advice = rfid_advice_set_driver(&naming, driver, 0);

    return g_strdup_printf("%s, %s.", condition, advice);
}

/* The fault itself tells of power and wiring. What is left is the choice of driver. */
static char *cure_no_answer(GVariant *port)
{
    if (g_str_equal(dict_text(port, "driver"), "auto"))
        return cure_with_driver("If it is a Parallax", port, "parallax");
    return cure_with_driver("If it may be another kind of reader", port, "auto");
}

static char *cure_wrong_device(GVariant *port)
{
    if (has_source(port, "adopted"))
        return g_strdup_printf("run \"%s forget %s\"", own_command(), dict_text(port, "name"));
    if (has_source(port, "udev"))
        return g_strdup("correct its udev rule");
    if (has_source(port, "auto-probe"))
        return g_strdup("restart rfidd");
    return g_strdup(file_of(port) ? "correct Device= in rfidd.conf"
                                  : "correct rfidd's option --reader");
}

char *cure_absent(GVariant *port)
{
    const char *hint = dict_text(port, "hint");
    g_autofree char *otherwise = cure_wrong_device(port);

    return g_strdup_printf("%s%sPlug it in. If you no longer use it, %s.", hint, *hint ? "\n" : "",
                           otherwise);
}

char *cure_fault(const Object *reader, GVariant *port)
{
    const char *code = object_text(reader, "FaultCode");

    if (g_str_equal(code, "forbidden"))
        return cure_forbidden(object_text(reader, "Device"));
    if (g_str_equal(code, "no-answer"))
        return cure_no_answer(port);
    if (g_str_equal(code, "not-serial")) {
        g_autofree char *advice = cure_wrong_device(port);

        return g_strdup_printf("Find the reader's serial port with \"%s ports\", and %s.",
                               own_command(), advice);
    }
    if (g_str_equal(code, "bad-checksum"))
        return g_strdup_printf(
            "Check the ground wire, the voltage and the cable's length. If every "
            "frame is\nwrong, send us a recording:\n  %s record reader.txt -r %s",
            own_command(), object_text(reader, "Name"));
    for (guint i = 0; i < G_N_ELEMENTS(cures); i++)
        if (g_str_equal(code, cures[i][0]))
            return g_strdup(cures[i][1]);
    return NULL;
}
