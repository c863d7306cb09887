/* The project's error domain, mapped once to D-Bus error names. */
#include "common/error.h"

#include <gio/gio.h>

/* Not registered with GDBus, which allows a name only one domain and has InvalidArgs already. */
static const char *const bus_names[] = {
    [RFID_ERROR_FAILED] = "org.rfidd.Error.Failed",
    [RFID_ERROR_INVALID_ARGS] = "org.freedesktop.DBus.Error.InvalidArgs",
    [RFID_ERROR_TAG_LOST] = "org.rfidd.Error.TagLost",
    [RFID_ERROR_READER_LOST] = "org.rfidd.Error.ReaderLost",
    [RFID_ERROR_TIMEOUT] = "org.rfidd.Error.Timeout",
    [RFID_ERROR_NOT_SUPPORTED] = "org.rfidd.Error.NotSupported",
    [RFID_ERROR_NOT_AUTHORIZED] = "org.rfidd.Error.NotAuthorized",
    [RFID_ERROR_PROTECTED] = "org.rfidd.Error.Protected",
    [RFID_ERROR_DANGEROUS] = "org.rfidd.Error.Dangerous",
    [RFID_ERROR_VERIFY_FAILED] = "org.rfidd.Error.VerifyFailed",
    [RFID_ERROR_BUSY] = "org.rfidd.Error.Busy",
};

GQuark rfid_error_quark(void)
{
    return g_quark_from_static_string("rfid-error-quark");
}

const char *rfid_error_bus_name(const GError *error)
{
    return bus_names[error->domain == RFID_ERROR ? error->code : RFID_ERROR_FAILED];
}

gboolean rfid_error_is_remote(const GError *error, RfidError code)
{
    g_autofree char *name = error ? g_dbus_error_get_remote_error(error) : NULL;

    return g_strcmp0(name, bus_names[code]) == 0;
}
