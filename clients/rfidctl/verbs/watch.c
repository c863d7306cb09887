/* rfidctl watch: follows readers and tags, across restarts of the daemon. */
#include "exec.h"
#include "format/event.h"
#include "format/present.h"
#include "verb.h"

#include <glib-unix.h>
#include <stdio.h>

/* What has been printed, so that a signal and a snapshot never tell the same thing twice. */
typedef struct {
    GHashTable *readers; /* path -> the properties of Reader1 */
    GHashTable *tags;    /* path -> (reader, type, id) */
    enum {
        NOT_YET_SEEN,
        RUNNING,
        AWAITED
    } daemon;
    char *owner; /* the daemon's unique name on the bus, or NULL */
    Exec *exec;  /* NULL without --exec */
    gboolean stopped;
    GError *error;
} Watch;

static gboolean is_wanted(const char *reader)
{
    return !option_given(OPTION_READER) || g_str_equal(option_value(OPTION_READER), reader);
}

static void add_tag(Watch *watch, const char *path, const char *reader, const char *type,
                    const char *id, gboolean initial)
{
    if (!is_wanted(reader) || (initial && option_given(OPTION_FRESH)) ||
        g_hash_table_contains(watch->tags, path))
        return;
    g_hash_table_insert(watch->tags, g_strdup(path),
                        g_variant_ref_sink(g_variant_new("(sss)", reader, type, id)));
    event_tag_detected(reader, type, id, initial);
    if (watch->exec && !initial)
        exec_tag_arrived(watch->exec, reader, type, id);
}

static void report_removal(Watch *watch, const char *reader, const char *type, const char *id,
                           const char *reason)
{
    event_tag_removed(reader, type, id, reason);
    if (watch->exec)
        exec_tag_removed(watch->exec, reader, type, id, reason);
}

static gboolean report_tag_lost(gpointer path, gpointer tag, gpointer watch)
{
    const char *reader = NULL;
    const char *type = NULL;
    const char *id = NULL;

    g_variant_get(tag, "(&s&s&s)", &reader, &type, &id);
    report_removal(watch, reader, type, id, "reader-lost");
    return TRUE;
}

static gboolean differs(GVariant *before, GVariant *after, const char *property)
{
    return !g_str_equal(dict_text(before, property), dict_text(after, property));
}

static void set_reader(Watch *watch, const char *path, GVariant *properties)
{
    GVariant *before = g_hash_table_lookup(watch->readers, path);

    if (!is_wanted(dict_text(properties, "Name")))
        return;
    if (!before || differs(before, properties, "State") || differs(before, properties, "Fault"))
        event_reader_state(properties);
    g_hash_table_insert(watch->readers, g_strdup(path), g_variant_ref(properties));
}

static void add_object(Watch *watch, const char *path, GVariant *interfaces)
{
    g_autoptr(GVariant) properties = g_variant_lookup_value(interfaces, READER_INTERFACE, NULL);

    if (properties)
        set_reader(watch, path, properties);
}

static void change_reader(Watch *watch, const char *path, GVariant *changes)
{
    GVariant *before = g_hash_table_lookup(watch->readers, path);

    if (!before)
        return;

    g_autoptr(GVariantDict) merged = g_variant_dict_new(before);
    GVariantIter iterator;
    const char *name = NULL;
    GVariant *value = NULL;

    g_variant_iter_init(&iterator, changes);
    while (g_variant_iter_loop(&iterator, "{&sv}", &name, &value))
        g_variant_dict_insert_value(merged, name, value);

    g_autoptr(GVariant) after = g_variant_ref_sink(g_variant_dict_end(merged));

    set_reader(watch, path, after);
}

static void on_tag_signal(Watch *watch, const char *member, GVariant *arguments)
{
    g_autoptr(GVariant) details = NULL;
    const char *path = NULL;
    const char *type = NULL;
    const char *id = NULL;

    g_variant_get(arguments, "(&o&s&s@a{sv})", &path, &type, &id, &details);
    if (g_str_equal(member, "TagDetected")) {
        add_tag(watch, path, dict_text(details, "reader"), type, id, dict_flag(details, "initial"));
    } else if (g_hash_table_contains(watch->tags, path)) {
        report_removal(watch, dict_text(details, "reader"), type, id, dict_text(details, "reason"));
        g_hash_table_remove(watch->tags, path);
    }
}

static void on_signal(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *member, GVariant *arguments, gpointer data)
{
    Watch *watch = data;

    /* GLib before 2.78.5 passes on a signal that anyone sends straight to us (CVE-2024-34397). */
    if (!watch->owner || g_strcmp0(sender, watch->owner) != 0)
        return;
    if (g_str_equal(member, "TagDetected") || g_str_equal(member, "TagRemoved")) {
        on_tag_signal(watch, member, arguments);
        return;
    }
    if (g_variant_n_children(arguments) < 2)
        return;

    /* Each of the other signals has a word or a path, and then its details. */
    g_autoptr(GVariant) first = g_variant_get_child_value(arguments, 0);
    g_autoptr(GVariant) details = g_variant_get_child_value(arguments, 1);
    const char *subject = g_variant_get_string(first, NULL);

    if (g_str_equal(member, "TagRejected") && is_wanted(dict_text(details, "reader"))) {
        event_tag_rejected(dict_text(details, "reader"), subject);
    } else if (g_str_equal(member, "PropertiesChanged") && g_str_equal(subject, READER_INTERFACE)) {
        change_reader(watch, path, details);
    } else if (g_str_equal(member, "InterfacesAdded")) {
        add_object(watch, subject, details);
    } else if (g_str_equal(member, "InterfacesRemoved")) {
        g_autofree const char **interfaces = g_variant_get_strv(details, NULL);
        GVariant *reader = g_hash_table_lookup(watch->readers, subject);

        if (reader && g_strv_contains(interfaces, READER_INTERFACE)) {
            event_reader_removed(dict_text(reader, "Name"));
            g_hash_table_remove(watch->readers, subject);
        }
    }
}

static void on_appeared(GDBusConnection *connection, const char *name, const char *owner,
                        gpointer data)
{
    Watch *watch = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(Snapshot) snapshot = snapshot_take(&error);
    gboolean at_start = watch->daemon == NOT_YET_SEEN;

    watch->owner = g_strdup(owner);
    /* Any other failure means that it has stopped again, which on_vanished() will hear. */
    if (g_error_matches(error, RFID_ERROR, RFID_ERROR_NOT_AUTHORIZED))
        watch->error = g_steal_pointer(&error);
    if (!snapshot)
        return;
    watch->daemon = RUNNING;
    if (!at_start)
        event_daemon(TRUE);
    else if (option_given(OPTION_READER) &&
             !snapshot_port_named(snapshot, option_value(OPTION_READER)))
        note("There is no reader called %s; waiting for it.", option_value(OPTION_READER));
    note_if_no_reader(snapshot);
    for (guint i = 0; i < snapshot->ports->len; i++)
        if (is_wanted(dict_text(snapshot->ports->pdata[i], "name")))
            event_make_room_for(dict_text(snapshot->ports->pdata[i], "name"));
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];

        add_object(watch, reader->path, reader->interfaces);
    }
    for (guint i = 0; i < snapshot->tags->len; i++) {
        const Object *tag = snapshot->tags->pdata[i];

        add_tag(watch, tag->path, snapshot_reader_of(snapshot, tag), object_text(tag, "Type"),
                object_text(tag, "Id"), TRUE);
    }
    if (at_start)
        note("Watching for tags. Press Ctrl-C to stop.");
}

static void on_vanished(GDBusConnection *connection, const char *name, gpointer data)
{
    Watch *watch = data;

    /* A daemon that was killed has not said goodbye to its tags. */
    g_hash_table_foreach_remove(watch->tags, report_tag_lost, watch);
    g_clear_pointer(&watch->owner, g_free);
    g_hash_table_remove_all(watch->readers);
    if (!connection || g_dbus_connection_is_closed(connection))
        return;
    if (watch->daemon == RUNNING)
        event_daemon(FALSE);
    else if (bus_check_session_not_meant(&watch->error))
        note("rfidd is not running; waiting for it. \"%s doctor\" shows how to start it.",
             own_command());
    watch->daemon = AWAITED;
}

static void on_closed(GDBusConnection *connection, gboolean by_peer, GError *cause, gpointer data)
{
    Watch *watch = data;

    if (!watch->error)
        g_set_error(&watch->error, RFID_ERROR, RFID_ERROR_FAILED,
                    "The connection to D-Bus was lost");
}

static gboolean on_stop(gpointer data)
{
    ((Watch *)data)->stopped = TRUE;
    return G_SOURCE_CONTINUE;
}

static GHashTable *new_variant_table(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_variant_unref);
}

static gboolean run(char **arguments, GError **error)
{
    if (option_given(OPTION_TIMEOUT) && !option_given(OPTION_EXEC))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "In watch, --timeout limits the program of --exec; to wait for one tag, "
                         "use \"rfidctl wait --timeout SECONDS\"");

    g_autoptr(Exec) exec = option_given(OPTION_EXEC) ? exec_new(error) : NULL;
    GDBusConnection *connection = exec || !option_given(OPTION_EXEC) ? bus_get(error) : NULL;

    if (!connection)
        return FALSE;

    g_autoptr(GHashTable) readers = new_variant_table();
    g_autoptr(GHashTable) tags = new_variant_table();
    Watch watch = {.readers = readers, .tags = tags, .exec = exec};
    guint subscription = bus_subscribe(NULL, NULL, on_signal, &watch);
    guint name_watch =
        g_bus_watch_name_on_connection(connection, BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_AUTO_START,
                                       on_appeared, on_vanished, &watch, NULL);

    g_signal_connect(connection, "closed", G_CALLBACK(on_closed), &watch);
    g_unix_signal_add(SIGINT, on_stop, &watch);
    g_unix_signal_add(SIGTERM, on_stop, &watch);
    while (!watch.stopped && !watch.error && !ferror(stdout))
        g_main_context_iteration(NULL, TRUE);
    g_signal_handlers_disconnect_by_data(connection, &watch);
    g_bus_unwatch_name(name_watch);
    bus_unsubscribe(subscription);
    if (exec)
        exec_stop(exec);
    g_free(watch.owner);
    if (watch.error)
        g_propagate_error(error, watch.error);
    return !watch.error;
}

const Verb verb_watch = {
    .name = "watch",
    .arguments = "",
    .options = WITH(READER) | WITH(FRESH) | WITH(FORMAT) | WITH(EXEC) | WITH(TIMEOUT) | WITH(JSON),
    .summary = "Show tags and readers as they come and go",
    .details = "Runs until it is interrupted, and continues after a restart of rfidd. With\n"
               "--format it prints one number for each tag that arrives, and nothing else.\n\n"
               "--exec runs a program for each fresh arrival and each removal, one at a time and\n"
               "with no shell. Its environment has RFID_EVENT (arrived or removed), RFID_READER,\n"
               "RFID_TYPE, RFID_ID and notations such as RFID_DEZ10. It is stopped after 10 s, or\n"
               "after --timeout.",
    .example = "watch --fresh --format dez10",
    .synonyms = "scan monitor listen",
    .run = run,
};
