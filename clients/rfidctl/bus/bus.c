/* The connection to the daemon. */
#include "bus/bus.h"

#include "bus/polkit-agent.h"
#include "options.h"
#include "output.h"
#include "terminal/progress.h"

#include <gio/gunixfdlist.h>
#include <glib-unix.h>

/* The last step of an operation may begin just before its time is up. */
#define REPLY_MARGIN_MS 60000

static GDBusConnection *connection;
static int interruption;

static guint daemon_pid_on(GDBusConnection *bus)
{
    guint pid = 0;
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus, "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus",
        "GetConnectionUnixProcessID", g_variant_new("(s)", BUS_NAME), G_VARIANT_TYPE("(u)"),
        G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL);

    if (reply)
        g_variant_get(reply, "(u)", &pid);
    return pid;
}

gboolean bus_check_session_not_meant(GError **error)
{
    /* Without an address, GIO would start a session bus. */
    if (option_given(OPTION_SESSION) || !g_getenv("DBUS_SESSION_BUS_ADDRESS"))
        return TRUE;

    g_autoptr(GDBusConnection) session = reach_bus(TRUE, NULL);

    if (!session || !daemon_pid_on(session))
        return TRUE;
    g_clear_error(error);
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "rfidd runs on the session bus, and not on the system bus; add --session");
}

GDBusConnection *bus_get(GError **error)
{
    if (connection)
        return connection;
    connection = reach_bus(option_given(OPTION_SESSION), error);
    if (!connection)
        bus_check_session_not_meant(error);
    /* GIO ignores SIGPIPE, and "rfidctl watch | head" should end as any filter does. */
    signal(SIGPIPE, SIG_DFL);
    return connection;
}

/* Leaving at once would not stop the write, and would only hide how it ended. */
static gboolean on_interrupt(gpointer signal_number)
{
    progress_clear();
    if (interruption) {
        note("Exiting without the result; the write may continue.");
        signal(interruption, SIG_DFL);
        raise(interruption);
    }
    interruption = GPOINTER_TO_INT(signal_number);
    note("Waiting for the current write to finish. Press Ctrl-C again to exit without its result.");
    g_dbus_connection_call(connection, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "Cancel", NULL,
                           NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
    return G_SOURCE_CONTINUE;
}

static void on_reply(GObject *source, GAsyncResult *result, gpointer slot)
{
    *(GAsyncResult **)slot = g_object_ref(result);
}

static GVariant *call_and_dispatch(CallKind kind, const char *path, const char *interface,
                                   const char *method, GVariant *arguments, GError **error)
{
    static const int signals[] = {SIGINT, SIGTERM};
    guint handlers[G_N_ELEMENTS(signals)] = {0};
    g_autoptr(GAsyncResult) result = NULL;

    if (kind == CALL_PRIVILEGED || kind == CALL_WRITE)
        polkit_agent_start();
    for (guint i = 0; kind == CALL_WRITE && i < G_N_ELEMENTS(signals); i++)
        handlers[i] = g_unix_signal_add(signals[i], on_interrupt, GINT_TO_POINTER(signals[i]));
    g_dbus_connection_call(connection, BUS_NAME, path, interface, method, arguments, NULL,
                           G_DBUS_CALL_FLAGS_ALLOW_INTERACTIVE_AUTHORIZATION,
                           kind == CALL_ENDLESS ? G_MAXINT : OPERATION_TIMEOUT_MS + REPLY_MARGIN_MS,
                           NULL, on_reply, &result);
    while (!result)
        g_main_context_iteration(NULL, TRUE);
    for (guint i = 0; i < G_N_ELEMENTS(signals); i++)
        g_clear_handle_id(&handlers[i], g_source_remove);
    progress_clear();
    return g_dbus_connection_call_finish(connection, result, error);
}

GVariant *bus_call(CallKind kind, const char *path, const char *interface, const char *method,
                   GVariant *arguments, GError **error)
{
    g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;
    g_autoptr(GError) failure = NULL;
    GVariant *reply = NULL;

    if (!bus_get(error))
        return NULL;
    if (kind == CALL_WRITE && interruption) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "Interrupted before the next write");
        return NULL;
    }
    if (kind == CALL_QUICK)
        reply = g_dbus_connection_call_sync(connection, BUS_NAME, path, interface, method, held,
                                            NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL, &failure);
    else
        reply = call_and_dispatch(kind, path, interface, method, held, &failure);
    if (!reply)
        reach_explain(failure, path, option_given(OPTION_SESSION), error);
    if (g_error_matches(failure, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN))
        bus_check_session_not_meant(error);
    return reply;
}

gboolean bus_do(CallKind kind, const char *path, const char *interface, const char *method,
                GVariant *arguments, GError **error)
{
    g_autoptr(GVariant) reply = bus_call(kind, path, interface, method, arguments, error);

    return reply != NULL;
}

int bus_open_stream(const char *path, const char *interface, const char *method, GError **error)
{
    g_autoptr(GError) failure = NULL;
    g_autoptr(GUnixFDList) descriptors = NULL;
    gint32 index = 0;

    if (!bus_get(error))
        return -1;
    polkit_agent_start();

    g_autoptr(GVariant) reply = g_dbus_connection_call_with_unix_fd_list_sync(
        connection, BUS_NAME, path, interface, method, NULL, G_VARIANT_TYPE("(h)"),
        G_DBUS_CALL_FLAGS_ALLOW_INTERACTIVE_AUTHORIZATION, OPERATION_TIMEOUT_MS, NULL, &descriptors,
        NULL, &failure);
    if (!reply) {
        reach_explain(failure, path, option_given(OPTION_SESSION), error);
        return -1;
    }
    g_variant_get(reply, "(h)", &index);
    if (descriptors && index >= 0 && index < g_unix_fd_list_get_length(descriptors))
        return g_unix_fd_list_get(descriptors, index, error);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                "The bus did not pass on the file descriptor from rfidd");
    return -1;
}

guint bus_subscribe(const char *interface, const char *member, GDBusSignalCallback callback,
                    gpointer data)
{
    return g_dbus_connection_signal_subscribe(connection, BUS_NAME, interface, member, NULL, NULL,
                                              G_DBUS_SIGNAL_FLAGS_NONE, callback, data, NULL);
}

void bus_unsubscribe(guint subscription)
{
    g_dbus_connection_signal_unsubscribe(connection, subscription);
}

guint bus_daemon_pid(void)
{
    return bus_get(NULL) ? daemon_pid_on(connection) : 0;
}

gboolean bus_went_unanswered(const GError *error)
{
    return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT);
}

int bus_interruption(void)
{
    return interruption;
}
