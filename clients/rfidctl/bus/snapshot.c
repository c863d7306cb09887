/* The daemon's readers, tags and ports at one moment. */
#include "bus/snapshot.h"

static void object_free(gpointer data)
{
    Object *object = data;

    g_free(object->path);
    g_variant_unref(object->interfaces);
    g_free(object);
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp((*(Object *const *)a)->path, (*(Object *const *)b)->path);
}

static GPtrArray *objects_with(GVariant *reply, const char *interface)
{
    GPtrArray *objects = g_ptr_array_new_with_free_func(object_free);
    g_autoptr(GVariant) all = g_variant_get_child_value(reply, 0);

    for (gsize i = 0; i < g_variant_n_children(all); i++) {
        Object *object = g_new(Object, 1);

        g_variant_get_child(all, i, "{o@a{sa{sv}}}", &object->path, &object->interfaces);
        if (object_has(object, interface))
            g_ptr_array_add(objects, object);
        else
            object_free(object);
    }
    g_ptr_array_sort(objects, compare_paths);
    return objects;
}

Snapshot *snapshot_take(GError **error)
{
    g_autoptr(GVariant) objects = bus_call(CALL_QUICK, MANAGER_PATH, OBJECT_MANAGER_INTERFACE,
                                           "GetManagedObjects", NULL, error);
    g_autoptr(GVariant) reply =
        objects ? bus_call(CALL_QUICK, MANAGER_PATH, MANAGER_INTERFACE, "ListPorts", NULL, error)
                : NULL;

    if (!reply)
        return NULL;

    g_autoptr(GVariant) ports = g_variant_get_child_value(reply, 0);
    Snapshot *snapshot = g_new(Snapshot, 1);

    snapshot->readers = objects_with(objects, READER_INTERFACE);
    snapshot->tags = objects_with(objects, TAG_INTERFACE);
    snapshot->ports = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    for (gsize i = 0; i < g_variant_n_children(ports); i++)
        g_ptr_array_add(snapshot->ports, g_variant_get_child_value(ports, i));
    return snapshot;
}

void snapshot_free(Snapshot *snapshot)
{
    g_ptr_array_unref(snapshot->readers);
    g_ptr_array_unref(snapshot->tags);
    g_ptr_array_unref(snapshot->ports);
    g_free(snapshot);
}

static void on_signal(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *member, GVariant *arguments,
                      gpointer changed)
{
    *(gboolean *)changed = TRUE;
}

static void on_vanished(GDBusConnection *connection, const char *name, gpointer changed)
{
    *(gboolean *)changed = TRUE;
}

static gboolean on_timeout(gpointer expired)
{
    *(gboolean *)expired = TRUE;
    return G_SOURCE_CONTINUE;
}

Snapshot *snapshot_await(SnapshotTest test, gpointer data, guint timeout_ms, GError **error)
{
    GDBusConnection *connection = bus_get(error);
    gboolean changed = FALSE;
    gboolean expired = FALSE;
    Snapshot *snapshot = NULL;

    if (!connection)
        return NULL;

    guint subscription = bus_subscribe(NULL, NULL, on_signal, &changed);
    guint timer = timeout_ms ? g_timeout_add(timeout_ms, on_timeout, &expired) : 0;
    guint watch =
        g_bus_watch_name_on_connection(connection, BUS_NAME, 0, NULL, on_vanished, &changed, NULL);

    while ((snapshot = snapshot_take(error)) && !test(snapshot, data) && !expired) {
        snapshot_free(snapshot);
        for (changed = FALSE; !changed && !expired;)
            g_main_context_iteration(NULL, TRUE);
    }
    g_bus_unwatch_name(watch);
    g_clear_handle_id(&timer, g_source_remove);
    bus_unsubscribe(subscription);
    return snapshot;
}

const Object *snapshot_reader_named(const Snapshot *snapshot, const char *name)
{
    for (guint i = 0; i < snapshot->readers->len; i++)
        if (g_str_equal(object_text(snapshot->readers->pdata[i], "Name"), name))
            return snapshot->readers->pdata[i];
    return NULL;
}

const Object *snapshot_reader_at(const Snapshot *snapshot, const char *path)
{
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];

        if (g_str_equal(reader->path, path))
            return reader;
    }
    return NULL;
}

GVariant *snapshot_port_named(const Snapshot *snapshot, const char *name)
{
    for (guint i = 0; *name && i < snapshot->ports->len; i++)
        if (g_str_equal(dict_text(snapshot->ports->pdata[i], "name"), name))
            return snapshot->ports->pdata[i];
    return NULL;
}

const char *snapshot_reader_of(const Snapshot *snapshot, const Object *tag)
{
    const Object *reader = snapshot_reader_at(snapshot, object_text(tag, "Reader"));

    return reader ? object_text(reader, "Name") : "";
}

gboolean object_has(const Object *object, const char *interface)
{
    return g_variant_lookup(object->interfaces, interface, "@a{sv}", NULL);
}

GVariant *object_get(const Object *object, const char *property)
{
    GVariant *value = NULL;

    for (gsize i = 0; !value && i < g_variant_n_children(object->interfaces); i++) {
        g_autoptr(GVariant) properties = NULL;

        g_variant_get_child(object->interfaces, i, "{s@a{sv}}", NULL, &properties);
        value = g_variant_lookup_value(properties, property, NULL);
    }
    return value;
}

/* Interned, since a GVariant's children need not live as long as it does. */
static const char *take_text(GVariant *value)
{
    g_autoptr(GVariant) held = value;

    return value ? g_intern_string(g_variant_get_string(value, NULL)) : "";
}

const char *object_text(const Object *object, const char *property)
{
    return take_text(object_get(object, property));
}

char *object_words(const Object *object, const char *property)
{
    g_autoptr(GVariant) value = object_get(object, property);
    g_auto(GStrv) words = g_variant_dup_strv(value, NULL);

    return g_strjoinv(", ", words);
}

gboolean reader_can(const Object *reader, const char *capability)
{
    g_autoptr(GVariant) value = object_get(reader, "Capabilities");
    g_autofree const char **words = g_variant_get_strv(value, NULL);

    return g_strv_contains(words, capability);
}

gboolean reader_is(const Object *reader, const char *state)
{
    return g_str_equal(object_text(reader, "State"), state);
}

const char *dict_text(GVariant *dict, const char *key)
{
    return take_text(g_variant_lookup_value(dict, key, NULL));
}

gboolean dict_flag(GVariant *dict, const char *key)
{
    gboolean flag = FALSE;

    return g_variant_lookup(dict, key, "b", &flag) && flag;
}

guint dict_number(GVariant *dict, const char *key)
{
    guint number = 0;

    g_variant_lookup(dict, key, "u", &number);
    return number;
}
