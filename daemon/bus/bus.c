/* The daemon's connection to the bus: its name, its objects and its clients. */
#include "daemon/bus/bus.h"

#include "daemon/bus/throttle.h"

#define DRIVER_NAME "org.freedesktop.DBus"
#define DRIVER_PATH "/org/freedesktop/DBus"
#define DO_NOT_QUEUE 4
#define PRIMARY_OWNER 1

static void on_name_owner_changed(GDBusConnection *connection, const char *sender, const char *path,
                                  const char *interface, const char *signal, GVariant *arguments,
                                  gpointer data)
{
    RfidBus *bus = data;
    const char *name, *owner;

    /* Older GLib lets through a signal that a client sends to us alone in another's name. */
    if (g_strcmp0(sender, DRIVER_NAME) != 0)
        return;
    g_variant_get(arguments, "(&s&s&s)", &name, NULL, &owner);
    if (name[0] == ':' && !owner[0])
        rfid_methods_forget_client(&bus->methods, name);
}

static void on_called(gpointer data, GDBusMethodInvocation *invocation)
{
    rfid_methods_dispatch(&((RfidBus *)data)->methods, rfid_call_new(invocation));
}

static void on_detected(gpointer data, const RfidTarget *tag, gboolean initial)
{
    rfid_waits_offer(&((RfidBus *)data)->methods.waits, tag, initial);
}

static void on_changed(gpointer data)
{
    RfidBus *bus = data;

    bus->changed(bus->data);
}

void rfid_bus_open(RfidBus *bus)
{
    static const RfidObjectsListener listener = {on_called, on_detected, on_changed};

    rfid_throttle_install(bus->connection);
    bus->subscription = g_dbus_connection_signal_subscribe(
        bus->connection, DRIVER_NAME, DRIVER_NAME, "NameOwnerChanged", DRIVER_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_name_owner_changed, bus, NULL);
    bus->methods.objects = rfid_objects_new(bus->connection, &listener, bus);
}

gboolean rfid_bus_take_name(RfidBus *bus, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus->connection, DRIVER_NAME, DRIVER_PATH, DRIVER_NAME, "RequestName",
        g_variant_new("(su)", RFID_BUS_NAME, DO_NOT_QUEUE), G_VARIANT_TYPE("(u)"),
        G_DBUS_CALL_FLAGS_NONE, -1, NULL, &cause);
    guint32 outcome;

    if (!reply) {
        g_dbus_error_strip_remote_error(cause);
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Cannot take the bus name " RFID_BUS_NAME ": %s. Install rfidd and start "
                         "rfidd.service, or use --session.",
                         cause->message);
    }
    g_variant_get(reply, "(u)", &outcome);
    if (outcome != PRIMARY_OWNER)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Another rfidd has the bus name " RFID_BUS_NAME ". Use that one, or stop "
                         "it first.");
    return TRUE;
}

void rfid_bus_close(RfidBus *bus)
{
    g_dbus_connection_signal_unsubscribe(bus->connection, bus->subscription);
    rfid_objects_free(bus->methods.objects);
}
