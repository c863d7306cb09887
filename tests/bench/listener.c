/*
 * The benchmark's clients. "listener COUNT" makes that many connections, and prints a line for each
 * signal of a reader that one of them gets: its number, CLOCK_MONOTONIC in microseconds, the
 * signal and the tag's ID.
 */
#include <gio/gio.h>
#include <stdio.h>

static void on_signal(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *name, GVariant *arguments, gpointer number)
{
    gint64 now = g_get_monotonic_time();
    const char *id = NULL;

    g_variant_get_child(arguments, 2, "&s", &id);
    printf("%u %" G_GINT64_FORMAT " %s %s\n", GPOINTER_TO_UINT(number), now, name, id);
}

static void connect_client(guint number)
{
    g_autoptr(GError) error = NULL;
    GDBusConnection *bus =
        g_dbus_connection_new_for_address_sync(g_getenv("DBUS_SESSION_BUS_ADDRESS"),
                                               G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                   G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                               NULL, NULL, &error);

    if (!bus)
        g_error("%s", error->message);
    g_dbus_connection_signal_subscribe(bus, NULL, "org.rfidd.Reader1", NULL, NULL, NULL,
                                       G_DBUS_SIGNAL_FLAGS_NONE, on_signal,
                                       GUINT_TO_POINTER(number), NULL);
    /* The reply shows that the match rule is in place. */
    g_variant_unref(g_dbus_connection_call_sync(
        bus, "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus", "GetId", NULL,
        NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL));
}

int main(int argc, char **argv)
{
    guint64 count = argc > 1 ? g_ascii_strtoull(argv[1], NULL, 10) : 1;

    setlinebuf(stdout);
    for (guint number = 0; number < count; number++)
        connect_client(number);
    puts("ready");
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
    return 0;
}
