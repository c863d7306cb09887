/* Tells the user how to change a reader's driver, which depends on how its port was named. */
#include "common/advice.h"

const char *rfid_advice_rfidctl(gboolean session)
{
    return session ? "rfidctl --session" : "rfidctl";
}

char *rfid_advice_quote(const char *word)
{
    gsize plain = strspn(word, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_/.:-");

    return plain > 0 && !word[plain] ? g_strdup(word) : g_shell_quote(word);
}

static char *in_configuration(const RfidNaming *naming, const char *driver, guint baud)
{
    g_autofree char *device = rfid_advice_quote(naming->device);
    g_autofree char *and_baud = baud ? g_strdup_printf(" and Baud=%u", baud) : g_strdup("");

    if (naming->file)
        return g_strdup_printf("set Driver=%s%s under [reader %s] in %s, and %s", driver, and_baud,
                               naming->name, naming->file,
                               naming->session ? "restart rfidd"
                                               : "run \"sudo systemctl reload rfidd\"");
    if (baud)
        return g_strdup_printf("name the reader in rfidd.conf instead of with --reader, and set "
                               "Driver=%s%s there",
                               driver, and_baud);
    return g_strdup_printf("start rfidd with --reader %s:%s", driver, device);
}

char *rfid_advice_set_driver(const RfidNaming *naming, const char *driver, guint baud)
{
    const char *rfidctl = rfid_advice_rfidctl(naming->session);
    g_autofree char *device = rfid_advice_quote(naming->device);
    g_autofree char *with_baud = baud ? g_strdup_printf(" --baud %u", baud) : g_strdup("");

    if (g_str_equal(naming->source, "config"))
        return in_configuration(naming, driver, baud);
    if (g_str_equal(naming->source, "udev"))
        return g_strdup_printf("replace its udev rule with the one that \"%s udev-rule %s --driver "
                               "%s%s\" prints, and plug it in again",
                               rfidctl, device, driver, with_baud);
    return g_strdup_printf("run \"%s add %s --driver %s%s\"", rfidctl, device, driver, with_baud);
}
