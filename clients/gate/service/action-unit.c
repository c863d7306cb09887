/* Unit=: a job for systemd, followed to its end. */
#include "service/actions.h"

#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"

typedef struct {
    GDBusConnection *bus;
    char *unit;
    char *job;           /* its sender and path; NULL until systemd has answered */
    GHashTable *results; /* by the same: the end can be dispatched before the answer */
    guint subscription;
    GSource *limit;
    ActionDone done; /* NULL once it was called */
    gpointer data;
} Start;

static void clear(gpointer data)
{
    Start *start = data;

    g_free(start->unit);
    g_free(start->job);
    g_hash_table_unref(start->results);
}

static void finish(Start *start, const char *why)
{
    g_autofree char *problem =
        why ? g_strdup_printf("%s did not start: %s", start->unit, why) : NULL;

    g_dbus_connection_signal_unsubscribe(start->bus, start->subscription);
    g_source_destroy(start->limit);
    g_source_unref(start->limit);
    start->done(problem, start->data);
    start->done = NULL;
    g_rc_box_release_full(start, clear);
}

static void finish_if_ended(Start *start)
{
    const char *result = start->job ? g_hash_table_lookup(start->results, start->job) : NULL;
    g_autofree char *why = g_strconcat("its job ended as ", result, NULL);

    if (result)
        finish(start, g_str_equal(result, "done") ? NULL : why);
}

/* A job that stayed in the queue would open the door later, for whoever stands there then. */
static void withdraw(const Start *start)
{
    if (start->job)
        g_dbus_connection_call(start->bus, SYSTEMD, strchr(start->job, '/'), SYSTEMD ".Job",
                               "Cancel", NULL, NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL,
                               NULL, NULL);
}

static gboolean on_limit(GCancellable *limit, gpointer start)
{
    withdraw(start);
    finish(start, "it ran out of time");
    return G_SOURCE_REMOVE;
}

/* systemd sends this for the caller's own jobs with no Subscribe(). */
static void on_job_removed(GDBusConnection *bus, const char *sender, const char *path,
                           const char *interface, const char *name, GVariant *arguments,
                           gpointer data)
{
    Start *start = data;
    const char *job = NULL;
    const char *result = NULL;

    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(uoss)")))
        return;
    g_variant_get(arguments, "(u&o&s&s)", NULL, &job, NULL, &result);
    g_hash_table_insert(start->results, g_strconcat(sender, job, NULL), g_strdup(result));
    finish_if_ended(start);
}

static void on_answer(GObject *bus, GAsyncResult *outcome, gpointer data)
{
    Start *start = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GDBusMessage) answer =
        g_dbus_connection_send_message_with_reply_finish(start->bus, outcome, &error);
    const char *job = NULL;

    if (answer && !g_dbus_message_to_gerror(answer, &error) &&
        g_str_equal(g_dbus_message_get_signature(answer), "o")) {
        g_variant_get(g_dbus_message_get_body(answer), "(&o)", &job);
        start->job = g_strconcat(g_dbus_message_get_sender(answer), job, NULL);
    }
    if (!start->done) {
        withdraw(start);
    } else if (job) {
        finish_if_ended(start);
    } else {
        g_autofree char *name = error ? g_dbus_error_get_remote_error(error) : NULL;

        if (name)
            g_dbus_error_strip_remote_error(error);
        if (name && (strstr(name, "AccessDenied") || strstr(name, "Authorization")))
            finish(start,
                   "the gate may not start it; add the polkit rule that rfid-gate.conf(5) shows");
        else
            finish(start, error ? error->message : "systemd named no job");
    }
    g_rc_box_release_full(start, clear);
}

void action_start_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                       gpointer data)
{
    g_autoptr(GDBusMessage) call =
        g_dbus_message_new_method_call(SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager", "StartUnit");
    Start *start = g_rc_box_new0(Start);

    *start = (Start){.bus = bus, .unit = g_strdup(unit), .done = done, .data = data};
    start->results = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    start->subscription = g_dbus_connection_signal_subscribe(
        bus, SYSTEMD, SYSTEMD ".Manager", "JobRemoved", SYSTEMD_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_job_removed, start, NULL);
    start->limit = g_cancellable_source_new(limit);
    g_source_set_callback(start->limit, G_SOURCE_FUNC(on_limit), start, NULL);
    g_source_attach(start->limit, NULL);
    g_dbus_message_set_body(call, g_variant_new("(ss)", unit, "replace"));
    g_dbus_connection_send_message_with_reply(bus, call, G_DBUS_SEND_MESSAGE_FLAGS_NONE, G_MAXINT,
                                              NULL, NULL, on_answer, g_rc_box_acquire(start));
}
