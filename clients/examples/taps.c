/*
 * Prints each tag that is presented to any reader. Usage: taps [--session]
 * Build: cc taps.c -o taps $(pkg-config --cflags --libs gio-2.0)
 */
#include <gio/gio.h>

/* The daemon's unique name on the bus, or NULL. It changes with each restart. */
static char *daemon_name;

static void on_tag(GDBusConnection *bus, const char *sender, const char *path,
                   const char *interface, const char *signal, GVariant *arguments, gpointer data)
{
    g_autoptr(GVariant) details = NULL;
    const char *type = NULL, *id = NULL, *reader = "";
    gboolean initial = TRUE;

    /* GLib before 2.78.5 passes on a signal that any program sends straight to us. */
    if (g_strcmp0(sender, daemon_name) != 0)
        return;
    g_variant_get(arguments, "(&o&s&s@a{sv})", NULL, &type, &id, &details);
    g_variant_lookup(details, "reader", "&s", &reader);
    g_variant_lookup(details, "initial", "b", &initial);
    /* An initial tag may have been lying there for days: never open a door for it. */
    if (!initial)
        g_print("%s %s %s\n", reader, type, id);
}

static void on_daemon(GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
    daemon_name = g_strdup(owner);
    g_printerr("Present a tag.\n");
}

static void on_no_daemon(GDBusConnection *bus, const char *name, gpointer data)
{
    g_clear_pointer(&daemon_name, g_free);
    g_printerr("Waiting for rfidd.\n");
}

int main(int argc, char **argv)
{
    gboolean session = g_strcmp0(argv[1], "--session") == 0;
    g_autoptr(GError) error = NULL;
    GDBusConnection *bus =
        g_bus_get_sync(session ? G_BUS_TYPE_SESSION : G_BUS_TYPE_SYSTEM, NULL, &error);

    if (!bus) {
        g_printerr("%s\n", error->message);
        return 1;
    }
    g_dbus_connection_signal_subscribe(bus, "org.rfidd", "org.rfidd.Reader1", "TagDetected", NULL,
                                       NULL, G_DBUS_SIGNAL_FLAGS_NONE, on_tag, NULL, NULL);
    g_bus_watch_name_on_connection(bus, "org.rfidd", G_BUS_NAME_WATCHER_FLAGS_AUTO_START, on_daemon,
                                   on_no_daemon, NULL, NULL);
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
}
