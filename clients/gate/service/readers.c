/*
 * Which of the daemon's readers are ready. A signal only makes it ask the daemon again, so neither
 * a forged signal nor one that overtakes an answer can leave a wrong state here.
 */
#include "service/readers.h"

#include "reach.h"

struct Readers {
    GDBusConnection *bus;
    guint watch, object_subscription, property_subscription;
    gboolean has_daemon;
    GHashTable *ready;  /* whether each has presence, by name; NULL until the daemon has answered */
    GCancellable *call; /* NULL unless one is under way */
    gboolean wants_another_call;
    void (*changed)(gpointer data);
    gpointer data;
};

static void add_if_ready(GHashTable *ready, GVariant *interfaces)
{
    g_autoptr(GVariant) properties =
        g_variant_lookup_value(interfaces, READER_INTERFACE, G_VARIANT_TYPE_VARDICT);
    g_autofree const char **capabilities = NULL;
    const char *name = NULL;
    const char *state = NULL;

    if (properties && g_variant_lookup(properties, "Name", "&s", &name) &&
        g_variant_lookup(properties, "State", "&s", &state) && g_str_equal(state, "ready") &&
        g_variant_lookup(properties, "Capabilities", "^a&s", &capabilities))
        g_hash_table_insert(ready, g_strdup(name),
                            GINT_TO_POINTER(g_strv_contains(capabilities, "presence")));
}

static void ask(Readers *readers);

static void on_answer(GObject *bus, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) answer =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, &error);
    Readers *readers = data;

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_clear_object(&readers->call);
    if (answer) {
        g_autoptr(GVariantIter) objects = NULL;
        GVariant *interfaces = NULL;

        g_clear_pointer(&readers->ready, g_hash_table_unref);
        readers->ready = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_variant_get(answer, "(a{oa{sa{sv}}})", &objects);
        while (g_variant_iter_loop(objects, "{o@a{sa{sv}}}", NULL, &interfaces))
            add_if_ready(readers->ready, interfaces);
        readers->changed(readers->data);
    }
    if (readers->wants_another_call)
        ask(readers);
}

static void ask(Readers *readers)
{
    readers->wants_another_call = readers->call != NULL;
    if (readers->call || !readers->has_daemon)
        return;
    readers->call = g_cancellable_new();
    g_dbus_connection_call(readers->bus, BUS_NAME, MANAGER_PATH, OBJECT_MANAGER_INTERFACE,
                           "GetManagedObjects", NULL, G_VARIANT_TYPE("(a{oa{sa{sv}}})"),
                           G_DBUS_CALL_FLAGS_NO_AUTO_START, G_MAXINT, readers->call, on_answer,
                           readers);
}

static void on_object(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *name, GVariant *arguments, gpointer data)
{
    const char *object = NULL;

    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(o*)")))
        return;
    g_variant_get_child(arguments, 0, "&o", &object);
    if (!strstr(object, "/tag_"))
        ask(data);
}

static void on_properties(GDBusConnection *bus, const char *sender, const char *path,
                          const char *interface, const char *name, GVariant *arguments,
                          gpointer data)
{
    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(sa{sv}as)")))
        return;

    g_autoptr(GVariant) changes = g_variant_get_child_value(arguments, 1);

    if (g_variant_lookup(changes, "State", "&s", NULL) ||
        g_variant_lookup(changes, "Capabilities", "as", NULL))
        ask(data);
}

static void on_daemon(GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
    Readers *readers = data;

    readers->has_daemon = owner != NULL;
    ask(readers);
    readers->changed(readers->data);
}

static void on_no_daemon(GDBusConnection *bus, const char *name, gpointer data)
{
    Readers *readers = data;

    if (readers->ready)
        g_hash_table_remove_all(readers->ready);
    on_daemon(bus, name, NULL, readers);
}

Readers *readers_new(GDBusConnection *bus, void (*changed)(gpointer data), gpointer data)
{
    Readers *readers = g_new(Readers, 1);

    *readers = (Readers){.bus = bus, .changed = changed, .data = data};
    readers->object_subscription = g_dbus_connection_signal_subscribe(
        bus, BUS_NAME, OBJECT_MANAGER_INTERFACE, NULL, NULL, NULL, G_DBUS_SIGNAL_FLAGS_NONE,
        on_object, readers, NULL);
    readers->property_subscription = g_dbus_connection_signal_subscribe(
        bus, BUS_NAME, PROPERTIES_INTERFACE, "PropertiesChanged", NULL, READER_INTERFACE,
        G_DBUS_SIGNAL_FLAGS_NONE, on_properties, readers, NULL);
    readers->watch = g_bus_watch_name_on_connection(bus, BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
                                                    on_daemon, on_no_daemon, readers, NULL);
    return readers;
}

void readers_free(Readers *readers)
{
    g_bus_unwatch_name(readers->watch);
    g_dbus_connection_signal_unsubscribe(readers->bus, readers->object_subscription);
    g_dbus_connection_signal_unsubscribe(readers->bus, readers->property_subscription);
    g_cancellable_cancel(readers->call);
    g_clear_object(&readers->call);
    g_clear_pointer(&readers->ready, g_hash_table_unref);
    g_free(readers);
}

static gboolean is_ready(const Readers *readers, const char *name)
{
    return readers->ready && g_hash_table_contains(readers->ready, name);
}

gboolean readers_lacks_presence(const Readers *readers, const char *name)
{
    return is_ready(readers, name) && !g_hash_table_lookup(readers->ready, name);
}

const char *readers_fault(const Readers *readers, const DoorConfig *door)
{
    const char *fault = readers->ready ? "reader" : NULL;

    if (!readers->has_daemon)
        return "daemon";
    for (char **name = door->readers; *name; name++) {
        if (door->mode == MODE_WHILE_PRESENT && readers_lacks_presence(readers, *name))
            fault = "no-presence";
        else if (is_ready(readers, *name))
            return NULL;
    }
    return fault;
}
