/* Reaching the daemon, and saying why it cannot be reached. */
#include "reach.h"

static const char *bus_kind(gboolean session)
{
    return session ? "session" : "system";
}

GDBusConnection *reach_bus(gboolean session, GError **error)
{
    g_autoptr(GError) failure = NULL;
    GDBusConnection *connection =
        g_bus_get_sync(session ? G_BUS_TYPE_SESSION : G_BUS_TYPE_SYSTEM, NULL, &failure);

    if (connection)
        g_dbus_connection_set_exit_on_close(connection, FALSE);
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "Cannot reach the %s bus: %s",
                    bus_kind(session), failure->message);
    return connection;
}

static gboolean explain_bus_error(const GError *failure, const char *path, gboolean session,
                                  GError **error)
{
    int code = failure->domain == G_DBUS_ERROR ? failure->code : G_DBUS_ERROR_FAILED;

    if (code == G_DBUS_ERROR_SERVICE_UNKNOWN || code == G_DBUS_ERROR_NAME_HAS_NO_OWNER)
        return rfid_fail(
            error, RFID_ERROR_FAILED, "rfidd is not running on the %s bus; start it with \"%s\"",
            bus_kind(session), session ? "rfidd --session" : "sudo systemctl start rfidd");
    if (code == G_DBUS_ERROR_ACCESS_DENIED)
        return rfid_fail(error, RFID_ERROR_NOT_AUTHORIZED,
                         "Only root and the group " BUS_GROUP
                         " may use rfidd; \"rfidctl doctor\" shows how to join the group");
    if (code == G_DBUS_ERROR_NO_REPLY ||
        g_error_matches(failure, G_IO_ERROR, G_IO_ERROR_TIMED_OUT) ||
        g_error_matches(failure, G_IO_ERROR, G_IO_ERROR_CLOSED)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                    "rfidd did not answer; it may have stopped or hung");
        return FALSE;
    }
    if (code == G_DBUS_ERROR_UNKNOWN_METHOD || code == G_DBUS_ERROR_UNKNOWN_OBJECT ||
        code == G_DBUS_ERROR_UNKNOWN_INTERFACE) {
        if (strstr(path, "/tag_"))
            return rfid_fail(error, RFID_ERROR_TAG_LOST,
                             "The tag has left the reader; put it back and try again");
        if (!g_str_equal(path, MANAGER_PATH))
            return rfid_fail(error, RFID_ERROR_READER_LOST,
                             "The reader was disconnected; plug it in and try again");
    }
    return rfid_fail(error, RFID_ERROR_FAILED, "Cannot call rfidd: %s", failure->message);
}

void reach_explain(GError *failure, const char *path, gboolean session, GError **error)
{
    for (RfidError code = RFID_ERROR_FAILED; code <= RFID_ERROR_BUSY; code++) {
        if (rfid_error_is_remote(failure, code)) {
            g_dbus_error_strip_remote_error(failure);
            g_set_error_literal(error, RFID_ERROR, code, failure->message);
            return;
        }
    }
    g_dbus_error_strip_remote_error(failure);
    explain_bus_error(failure, path, session, error);
}
