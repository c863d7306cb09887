/* Taps, from the owner of org.rfidd alone and across its restarts. */
#include "service/taps.h"

#include "common/boottime.h"
#include "reach.h"
#include "service/status.h"

#define GRANTED_BEEP_MS 60
#define DENIED_BEEP_MS 400
#define FLASH_MS 250
#define GRANTED_LED 1
#define DENIED_LED 2

struct Taps {
    GDBusConnection *bus;
    const TapHandlers *handlers;
    gpointer data;
    guint subscription, watch;
    char *daemon;     /* its unique name, or NULL */
    GHashTable *held; /* the paths of the tags that were detected and not yet removed */
    gint64 start_usec;
    gboolean is_ready;
};

/* A detail that is missing counts against the tap. */
static void deliver(Taps *taps, Tap *tap, GVariant *details)
{
    gboolean initial = TRUE;
    guint64 usec = 0;

    if (!g_variant_lookup(details, "reader", "&s", &tap->reader))
        return;
    g_variant_lookup(details, "initial", "b", &initial);
    g_variant_lookup(details, "boottime-usec", "t", &usec);
    tap->boottime_usec = (gint64)MIN(usec, G_MAXINT64);
    if (!initial && tap_is_stale(tap->boottime_usec))
        tap->objection = REASON_STALE;
    else if (initial || tap->boottime_usec < taps->start_usec)
        tap->objection = REASON_INITIAL;
    taps->handlers->tap(tap, taps->data);
}

static void on_signal(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *name, GVariant *arguments, gpointer data)
{
    Taps *taps = data;
    Tap tap = {.daemon = sender, .path = path, .objection = REASON_WITHHELD};
    g_autoptr(GVariant) details = NULL;
    const char *reason = "left";

    /* GLib before 2.78.5 passes on a signal that anyone sends straight to us (CVE-2024-34397). */
    if (!taps->daemon || g_strcmp0(sender, taps->daemon) != 0)
        return;
    if (g_str_equal(name, "TagRejected") &&
        g_variant_is_of_type(arguments, G_VARIANT_TYPE("(sa{sv})"))) {
        details = g_variant_get_child_value(arguments, 1);
        deliver(taps, &tap, details);
    }
    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(ossa{sv})")))
        return;
    g_variant_get(arguments, "(&o&s&s@a{sv})", &tap.tag, &tap.type, &tap.id, &details);
    if (g_str_equal(name, "TagRemoved")) {
        g_variant_lookup(details, "reason", "&s", &reason);
        g_hash_table_remove(taps->held, tap.tag);
        taps->handlers->removed(tap.tag, reason, taps->data);
    }
    if (g_str_equal(name, "TagDetected")) {
        tap.objection = g_hash_table_add(taps->held, g_strdup(tap.tag)) ? REASON_OK : REASON_HELD;
        deliver(taps, &tap, details);
    }
}

static gboolean report_lost(gpointer tag, gpointer value, gpointer data)
{
    Taps *taps = data;

    taps->handlers->removed(tag, "reader-lost", taps->data);
    return TRUE;
}

static void on_owner(GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
    Taps *taps = data;

    g_free(taps->daemon);
    taps->daemon = g_strdup(owner);
    g_hash_table_foreach_remove(taps->held, report_lost, taps);
    status_set("rfidd", owner ? NULL : "is not running, so the gate receives no taps");
    if (!taps->is_ready)
        taps->handlers->ready(taps->data);
    taps->is_ready = TRUE;
}

static void on_no_owner(GDBusConnection *bus, const char *name, gpointer data)
{
    on_owner(bus, name, NULL, data);
}

Taps *taps_new(GDBusConnection *bus, const TapHandlers *handlers, gpointer data)
{
    Taps *taps = g_new0(Taps, 1);

    taps->bus = bus;
    taps->handlers = handlers;
    taps->data = data;
    taps->start_usec = rfid_boottime_usec();
    taps->held = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    /* The bus answers in order, so once it has named the owner, it has this rule too. */
    taps->subscription =
        g_dbus_connection_signal_subscribe(bus, BUS_NAME, READER_INTERFACE, NULL, NULL, NULL,
                                           G_DBUS_SIGNAL_FLAGS_NONE, on_signal, taps, NULL);
    taps->watch = g_bus_watch_name_on_connection(bus, BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
                                                 on_owner, on_no_owner, taps, NULL);
    return taps;
}

void taps_free(Taps *taps)
{
    g_bus_unwatch_name(taps->watch);
    g_dbus_connection_signal_unsubscribe(taps->bus, taps->subscription);
    g_hash_table_unref(taps->held);
    g_free(taps->daemon);
    g_free(taps);
}

/* A reader without a buzzer or LED answers with an error, which is ignored. */
static void ask(Taps *taps, const Tap *tap, const char *method, GVariant *arguments)
{
    g_dbus_connection_call(taps->bus, tap->daemon, tap->path, READER_INTERFACE, method, arguments,
                           NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
}

void taps_answer(Taps *taps, const Tap *tap, gboolean granted)
{
    ask(taps, tap, "Beep", g_variant_new("(u)", granted ? GRANTED_BEEP_MS : DENIED_BEEP_MS));
    ask(taps, tap, "Flash", g_variant_new("(uu)", granted ? GRANTED_LED : DENIED_LED, FLASH_MS));
}
