/* Follows the daemon's readers or the gate's doors: their properties and their signals. */
#include "follower.h"

#include "common/boottime.h"
#include "output.h"
#include "reach.h"

#define MAX_EVENT_AGE (2 * G_TIME_SPAN_SECOND)

const Followed followed_readers = {"rfidd", BUS_NAME, MANAGER_PATH, READER_INTERFACE, BUS_GROUP};
const Followed followed_doors = {"rfid-gate", "org.rfidd.Gate", "/org/rfidd/gate",
                                 "org.rfidd.Door1", "rfid-screen"};

struct Follower {
    GDBusConnection *bus;
    const Followed *followed;
    const FollowerHandlers *handlers;
    gpointer data;
    guint subscription, watch;
    char *owner;           /* the service's unique name on the bus, or NULL */
    GCancellable *listing; /* NULL unless we are waiting for the list of objects */
    gboolean is_running;
    GHashTable *objects; /* path -> the properties, as a{sv} */
};

const char *dict_text(GVariant *dict, const char *key)
{
    const char *text = NULL;

    return g_variant_lookup(dict, key, "&s", &text) ? text : "";
}

gboolean dict_flag(GVariant *dict, const char *key)
{
    gboolean flag = FALSE;

    return g_variant_lookup(dict, key, "b", &flag) && flag;
}

guint64 dict_usec(GVariant *dict, const char *key)
{
    guint64 usec = 0;

    return g_variant_lookup(dict, key, "t", &usec) ? usec : 0;
}

gboolean details_are_recent(GVariant *details)
{
    guint64 then = dict_usec(details, "boottime-usec");
    guint64 now = rfid_boottime_usec();

    return then <= now && now - then <= MAX_EVENT_AGE;
}

/* NULL properties remove the object. */
static void set_object(Follower *follower, const char *path, GVariant *properties)
{
    GVariant *named = properties ? properties : g_hash_table_lookup(follower->objects, path);

    if (!named)
        return;

    g_autofree char *name = g_strdup(dict_text(named, "Name"));

    if (properties)
        g_hash_table_insert(follower->objects, g_strdup(path), g_variant_ref(properties));
    else
        g_hash_table_remove(follower->objects, path);
    if (follower->is_running)
        follower->handlers->changed(name, follower->data);
}

static void add_object(Follower *follower, const char *path, GVariant *interfaces)
{
    g_autoptr(GVariant) properties =
        g_variant_lookup_value(interfaces, follower->followed->interface, G_VARIANT_TYPE_VARDICT);

    if (properties)
        set_object(follower, path, properties);
}

static void change_object(Follower *follower, const char *path, GVariant *before, GVariant *changes)
{
    g_auto(GVariantDict) merged = G_VARIANT_DICT_INIT(before);
    GVariantIter iterator;
    const char *key = NULL;
    GVariant *value = NULL;

    g_variant_iter_init(&iterator, changes);
    while (g_variant_iter_loop(&iterator, "{&sv}", &key, &value))
        g_variant_dict_insert_value(&merged, key, value);

    g_autoptr(GVariant) after = g_variant_ref_sink(g_variant_dict_end(&merged));

    set_object(follower, path, after);
}

static void on_signal(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *member, GVariant *arguments, gpointer data)
{
    Follower *follower = data;
    const char *wanted = follower->followed->interface;
    const char *types = g_variant_get_type_string(arguments);
    GVariant *object = g_hash_table_lookup(follower->objects, path);
    g_autoptr(GVariant) second = NULL;
    g_autofree const char **removed = NULL;
    const char *first = NULL;

    /* GLib before 2.78.5 passes on a signal that anyone sends straight to us (CVE-2024-34397). */
    if (!follower->is_running || g_strcmp0(sender, follower->owner) != 0)
        return;
    if (object && g_str_equal(interface, wanted)) {
        follower->handlers->signal(dict_text(object, "Name"), member, arguments, follower->data);
    } else if (g_str_equal(member, "PropertiesChanged") && g_str_equal(types, "(sa{sv}as)")) {
        g_variant_get(arguments, "(&s@a{sv}as)", &first, &second, NULL);
        if (object && g_str_equal(first, wanted))
            change_object(follower, path, object, second);
    } else if (g_str_equal(member, "InterfacesAdded") && g_str_equal(types, "(oa{sa{sv}})")) {
        g_variant_get(arguments, "(&o@a{sa{sv}})", &first, &second);
        add_object(follower, first, second);
    } else if (g_str_equal(member, "InterfacesRemoved") && g_str_equal(types, "(oas)")) {
        g_variant_get(arguments, "(&o^a&s)", &first, &removed);
        if (g_strv_contains(removed, wanted))
            set_object(follower, first, NULL);
    }
}

static void note_failure(const Followed *followed, GError *error)
{
    g_dbus_error_strip_remote_error(error);
    if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED))
        note("The user %s may not use %s. Add it to the group %s, and restart %s.",
             g_get_user_name(), followed->program, followed->group, g_get_prgname());
    else
        note("A call to %s failed: %s", followed->program, error->message);
}

static void on_listed(GObject *bus, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) reply =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, &error);
    g_autoptr(GVariantIter) objects = NULL;
    Follower *follower = data;
    const char *path = NULL;
    GVariant *interfaces = NULL;

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_clear_object(&follower->listing);
    if (!reply) {
        note_failure(follower->followed, error);
        return;
    }
    g_variant_get(reply, "(a{oa{sa{sv}}})", &objects);
    while (g_variant_iter_loop(objects, "{&o@a{sa{sv}}}", &path, &interfaces))
        add_object(follower, path, interfaces);
    follower->is_running = TRUE;
    note("%s is running", follower->followed->program);
    follower->handlers->changed(NULL, follower->data);
}

static void forget_owner(Follower *follower)
{
    g_cancellable_cancel(follower->listing);
    g_clear_object(&follower->listing);
    g_clear_pointer(&follower->owner, g_free);
    g_hash_table_remove_all(follower->objects);
    follower->is_running = FALSE;
}

/* The reply holds every change that was signalled before it, so those signals can be ignored. */
static void on_appeared(GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
    Follower *follower = data;

    follower->owner = g_strdup(owner);
    follower->listing = g_cancellable_new();
    g_dbus_connection_call(bus, owner, follower->followed->root, OBJECT_MANAGER_INTERFACE,
                           "GetManagedObjects", NULL, G_VARIANT_TYPE("(a{oa{sa{sv}}})"),
                           G_DBUS_CALL_FLAGS_NO_AUTO_START, G_MAXINT, follower->listing, on_listed,
                           follower);
}

static void on_vanished(GDBusConnection *bus, const char *name, gpointer data)
{
    Follower *follower = data;

    forget_owner(follower);
    note("%s is not running; waiting for it", follower->followed->program);
    follower->handlers->changed(NULL, follower->data);
}

Follower *follower_new(GDBusConnection *bus, const Followed *followed,
                       const FollowerHandlers *handlers, gpointer data)
{
    Follower *follower = g_new(Follower, 1);

    *follower = (Follower){.bus = bus, .followed = followed, .handlers = handlers, .data = data};
    follower->objects =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_variant_unref);
    follower->subscription =
        g_dbus_connection_signal_subscribe(bus, followed->bus_name, NULL, NULL, NULL, NULL,
                                           G_DBUS_SIGNAL_FLAGS_NONE, on_signal, follower, NULL);
    follower->watch =
        g_bus_watch_name_on_connection(bus, followed->bus_name, G_BUS_NAME_WATCHER_FLAGS_NONE,
                                       on_appeared, on_vanished, follower, NULL);
    return follower;
}

void follower_free(Follower *follower)
{
    g_bus_unwatch_name(follower->watch);
    g_dbus_connection_signal_unsubscribe(follower->bus, follower->subscription);
    forget_owner(follower);
    g_hash_table_unref(follower->objects);
    g_free(follower);
}

gboolean follower_is_running(const Follower *follower)
{
    return follower->is_running;
}

GList *follower_names(const Follower *follower)
{
    GList *names = g_hash_table_get_values(follower->objects);

    for (GList *link = names; link; link = link->next)
        link->data = (gpointer)dict_text(link->data, "Name");
    return names;
}

char *follower_list_names(const Follower *follower)
{
    g_autoptr(GList) names = g_list_sort(follower_names(follower), (GCompareFunc)strcmp);
    GString *list = g_string_new(NULL);

    for (GList *link = names; link; link = link->next)
        g_string_append_printf(list, "%s%s", list->len ? ", " : "", (const char *)link->data);
    return g_string_free(list, FALSE);
}

static const char *find_path(const Follower *follower, const char *name)
{
    GHashTableIter iterator;
    gpointer path = NULL;
    gpointer properties = NULL;

    g_hash_table_iter_init(&iterator, follower->objects);
    while (g_hash_table_iter_next(&iterator, &path, &properties))
        if (g_str_equal(dict_text(properties, "Name"), name))
            return path;
    return NULL;
}

GVariant *follower_properties(const Follower *follower, const char *name)
{
    const char *path = find_path(follower, name);

    return path ? g_hash_table_lookup(follower->objects, path) : NULL;
}

static void on_called(GObject *bus, GAsyncResult *result, gpointer followed)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) reply =
        g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, &error);

    if (!reply)
        note_failure(followed, error);
}

void follower_call(Follower *follower, const char *name, const char *method)
{
    g_dbus_connection_call(follower->bus, follower->owner, find_path(follower, name),
                           follower->followed->interface, method, NULL, NULL,
                           G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, on_called,
                           (gpointer)follower->followed);
}
