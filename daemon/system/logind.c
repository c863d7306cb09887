/* Hears from logind that the system is going to sleep, and makes it wait for us. */
#include "daemon/system/logind.h"

#include <gio/gunixfdlist.h>

#include "daemon/system/log.h"

#define LOGIND_NAME "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define LOGIND_INTERFACE "org.freedesktop.login1.Manager"

struct RfidLogind {
    GDBusConnection *connection;
    void (*changed)(gpointer data, gboolean asleep);
    gpointer data;
    guint watch, subscription;
    GCancellable *asking;
    GUnixFDList *inhibitor; /* Sleep is delayed for as long as its descriptor is open */
    gboolean is_asleep;
    gboolean is_catching_up; /* On a sleep that began before we listened */
};

static void let_go(RfidLogind *logind)
{
    g_cancellable_cancel(logind->asking);
    g_clear_object(&logind->asking);
    g_clear_object(&logind->inhibitor);
}

static void on_inhibited(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;
    GUnixFDList *inhibitor = NULL;
    g_autoptr(GVariant) reply = g_dbus_connection_call_with_unix_fd_list_finish(
        G_DBUS_CONNECTION(source), &inhibitor, result, &error);

    if (reply) {
        ((RfidLogind *)data)->inhibitor = inhibitor;
    } else if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
        g_dbus_error_strip_remote_error(error);
        rfid_log_plain(LOG_WARNING,
                       "logind will not wait for rfidd before the system sleeps, so a write may be "
                       "cut off then: %s",
                       error->message);
    }
}

static void inhibit(RfidLogind *logind)
{
    let_go(logind);
    logind->asking = g_cancellable_new();
    g_dbus_connection_call_with_unix_fd_list(
        logind->connection, LOGIND_NAME, LOGIND_PATH, LOGIND_INTERFACE, "Inhibit",
        g_variant_new("(ssss)", "sleep", "rfidd", "A tag write may be in progress", "delay"),
        G_VARIANT_TYPE("(h)"), G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, logind->asking,
        on_inhibited, logind);
}

static void set_asleep(RfidLogind *logind, gboolean asleep)
{
    if (asleep == logind->is_asleep)
        return;
    logind->is_asleep = asleep;
    logind->changed(logind->data, asleep);
}

static void on_prepare_for_sleep(GDBusConnection *connection, const char *sender, const char *path,
                                 const char *interface, const char *signal, GVariant *arguments,
                                 gpointer data)
{
    RfidLogind *logind = data;
    gboolean asleep;

    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(b)")))
        return;
    g_variant_get(arguments, "(b)", &asleep);
    if (!asleep)
        inhibit(logind);
    logind->is_catching_up = !asleep && !logind->is_asleep;
    set_asleep(logind, asleep || logind->is_catching_up);
}

static void unsubscribe(RfidLogind *logind)
{
    if (logind->subscription)
        g_dbus_connection_signal_unsubscribe(logind->connection, logind->subscription);
    logind->subscription = 0;
    let_go(logind);
}

/* By its unique name, as older GLib does not check who is behind a well-known one. */
static void on_appeared(GDBusConnection *connection, const char *name, const char *owner,
                        gpointer data)
{
    RfidLogind *logind = data;

    logind->subscription = g_dbus_connection_signal_subscribe(
        connection, owner, LOGIND_INTERFACE, "PrepareForSleep", LOGIND_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_prepare_for_sleep, logind, NULL);
    inhibit(logind);
}

/* Nobody would tell us of the waking. */
static void on_vanished(GDBusConnection *connection, const char *name, gpointer data)
{
    unsubscribe(data);
    set_asleep(data, FALSE);
}

RfidLogind *rfid_logind_new(GDBusConnection *connection,
                            void (*changed)(gpointer data, gboolean asleep), gpointer data)
{
    RfidLogind *logind = g_new0(RfidLogind, 1);

    *logind = (RfidLogind){.connection = connection, .changed = changed, .data = data};
    logind->watch =
        g_bus_watch_name_on_connection(connection, LOGIND_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
                                       on_appeared, on_vanished, logind, NULL);
    return logind;
}

void rfid_logind_free(RfidLogind *logind)
{
    g_bus_unwatch_name(logind->watch);
    unsubscribe(logind);
    g_free(logind);
}

void rfid_logind_allow_sleep(RfidLogind *logind)
{
    if (logind->is_catching_up)
        set_asleep(logind, FALSE);
    else if (logind->is_asleep)
        let_go(logind);
}
