/* The gate's name on D-Bus, and the list of its doors. */
#include "service/gate-bus.h"

#include "service/status.h"

#define GATE_NAME "org.rfidd.Gate"
#define GATE_PATH "/org/rfidd/gate"
#define DBUS_NAME "org.freedesktop.DBus"
#define DBUS_PATH "/org/freedesktop/DBus"
#define DO_NOT_QUEUE 4

struct GateBus {
    GDBusConnection *connection;
    GDBusObjectManagerServer *doors;
};

/* Written by GDBus's thread, which runs until the process ends. */
static gint owns_name;

static gboolean is_name_acquired(GDBusMessage *message)
{
    return g_strcmp0(g_dbus_message_get_member(message), "NameAcquired") == 0 &&
           g_strcmp0(g_dbus_message_get_sender(message), DBUS_NAME) == 0 &&
           g_strcmp0(g_dbus_message_get_arg0(message), GATE_NAME) == 0;
}

/*
 * The bus policy goes by the name, so a signal that is sent without it would reach every user. The
 * filter sees NameAcquired before any client's call, so no client misses a change.
 */
static GDBusMessage *drop_signals_without_name(GDBusConnection *connection, GDBusMessage *message,
                                               gboolean incoming, gpointer data)
{
    if (g_dbus_message_get_message_type(message) != G_DBUS_MESSAGE_TYPE_SIGNAL)
        return message;
    if (incoming && is_name_acquired(message))
        g_atomic_int_set(&owns_name, TRUE);
    if (!incoming && !g_atomic_int_get(&owns_name))
        g_clear_object(&message);
    return message;
}

static void on_answer(GObject *connection, GAsyncResult *result, gpointer data)
{
    g_autoptr(GVariant) answer =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(connection), result, NULL);

    status_set("The name " GATE_NAME,
               g_atomic_int_get(&owns_name) ? NULL
               : answer
                   ? "belongs to another program, so screens cannot show the doors"
                   : "is refused by the bus, so screens cannot show the doors; install " GATE_NAME
                     ".conf, and run the gate as rfid-gate or root");
}

void gate_bus_request_name(GateBus *bus)
{
    if (!g_atomic_int_get(&owns_name))
        g_dbus_connection_call(bus->connection, DBUS_NAME, DBUS_PATH, DBUS_NAME, "RequestName",
                               g_variant_new("(su)", GATE_NAME, DO_NOT_QUEUE), NULL,
                               G_DBUS_CALL_FLAGS_NONE, -1, NULL, on_answer, NULL);
}

GateBus *gate_bus_new(GDBusConnection *connection)
{
    GateBus *bus = g_new(GateBus, 1);

    *bus = (GateBus){connection, g_dbus_object_manager_server_new(GATE_PATH)};
    g_dbus_connection_add_filter(connection, drop_signals_without_name, NULL, NULL);
    g_dbus_object_manager_server_set_connection(bus->doors, connection);
    return bus;
}

void gate_bus_free(GateBus *bus)
{
    g_object_unref(bus->doors);
    /* GDBus would wait for ever for a queued signal that the filter then drops. */
    if (g_atomic_int_get(&owns_name))
        g_dbus_connection_flush_sync(bus->connection, NULL, NULL);
    g_free(bus);
}

static char *path_of(RfidBusDoor1 *door)
{
    g_autofree char *name = g_dbus_escape_object_path(rfid_bus_door1_get_name(door));

    return g_strconcat(GATE_PATH "/door/", name, NULL);
}

void gate_bus_add_door(GateBus *bus, RfidBusDoor1 *door)
{
    g_autofree char *path = path_of(door);
    g_autoptr(GDBusObjectSkeleton) object = g_dbus_object_skeleton_new(path);

    g_dbus_object_skeleton_add_interface(object, G_DBUS_INTERFACE_SKELETON(door));
    g_dbus_object_manager_server_export(bus->doors, object);
}

void gate_bus_remove_door(GateBus *bus, RfidBusDoor1 *door)
{
    g_autofree char *path = path_of(door);

    g_dbus_object_manager_server_unexport(bus->doors, path);
}
