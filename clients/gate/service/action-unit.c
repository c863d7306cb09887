/* Unit=: a job for systemd, followed to its end. */
#include "service/actions.h"

#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"

typedef struct {
    GDBusConnection *bus;
    char *unit;
    gboolean stops;
    char *id;            /* its sender and path; NULL until systemd has answered */
    GHashTable *results; /* by the same: the end can be dispatched before the answer */
    guint subscription;
    GSource *limit;
    ActionDone done; /* NULL once it was called */
    gpointer data;
} Job;

static void clear(gpointer data)
{
    Job *job = data;

    g_free(job->unit);
    g_free(job->id);
    g_hash_table_unref(job->results);
}

static void finish(Job *job, const char *why)
{
    g_autofree char *problem =
        why ? g_strdup_printf("%s did not %s: %s", job->unit, job->stops ? "stop" : "start", why)
            : NULL;

    g_dbus_connection_signal_unsubscribe(job->bus, job->subscription);
    g_source_destroy(job->limit);
    g_source_unref(job->limit);
    job->done(problem, job->data);
    job->done = NULL;
    g_rc_box_release_full(job, clear);
}

static void finish_if_ended(Job *job)
{
    const char *result = job->id ? g_hash_table_lookup(job->results, job->id) : NULL;
    g_autofree char *why = g_strconcat("its job ended as ", result, NULL);

    if (result)
        finish(job, g_str_equal(result, "done") ? NULL : why);
}

/* A start that stayed in the queue would open the door later, for whoever stands there then. */
static void withdraw(const Job *job)
{
    if (job->id && !job->stops)
        g_dbus_connection_call(job->bus, SYSTEMD, strchr(job->id, '/'), SYSTEMD ".Job", "Cancel",
                               NULL, NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
}

static gboolean on_limit(GCancellable *limit, gpointer job)
{
    withdraw(job);
    finish(job, "it ran out of time");
    return G_SOURCE_REMOVE;
}

/* systemd sends this for the caller's own jobs with no Subscribe(). */
static void on_job_removed(GDBusConnection *bus, const char *sender, const char *path,
                           const char *interface, const char *name, GVariant *arguments,
                           gpointer data)
{
    Job *job = data;
    const char *job_path = NULL;
    const char *result = NULL;

    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(uoss)")))
        return;
    g_variant_get(arguments, "(u&o&s&s)", NULL, &job_path, NULL, &result);
    g_hash_table_insert(job->results, g_strconcat(sender, job_path, NULL), g_strdup(result));
    finish_if_ended(job);
}

static void finish_refused(Job *job, GError *error)
{
    g_autofree char *name = error ? g_dbus_error_get_remote_error(error) : NULL;

    if (name)
        g_dbus_error_strip_remote_error(error);
    if (name && (strstr(name, "AccessDenied") || strstr(name, "Authorization")))
        finish(job, "the gate is not allowed to; add the polkit rule that rfid-gate.conf(5) shows");
    else if (job->stops && g_strcmp0(name, SYSTEMD ".NoSuchUnit") == 0)
        finish(job, NULL);
    else
        finish(job, error ? error->message : "systemd named no job");
}

static void on_answer(GObject *bus, GAsyncResult *outcome, gpointer data)
{
    Job *job = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GDBusMessage) answer =
        g_dbus_connection_send_message_with_reply_finish(job->bus, outcome, &error);
    const char *job_path = NULL;

    if (answer && !g_dbus_message_to_gerror(answer, &error) &&
        g_str_equal(g_dbus_message_get_signature(answer), "o")) {
        g_variant_get(g_dbus_message_get_body(answer), "(&o)", &job_path);
        job->id = g_strconcat(g_dbus_message_get_sender(answer), job_path, NULL);
    }
    if (!job->done) {
        withdraw(job);
    } else if (job_path) {
        finish_if_ended(job);
    } else {
        finish_refused(job, error);
    }
    g_rc_box_release_full(job, clear);
}

static void run_job(GDBusConnection *bus, const char *unit, gboolean stops, GCancellable *limit,
                    ActionDone done, gpointer data)
{
    g_autoptr(GDBusMessage) call = g_dbus_message_new_method_call(
        SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager", stops ? "StopUnit" : "StartUnit");
    Job *job = g_rc_box_new0(Job);

    *job = (Job){.bus = bus, .unit = g_strdup(unit), .stops = stops, .done = done, .data = data};
    job->results = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    job->subscription = g_dbus_connection_signal_subscribe(
        bus, SYSTEMD, SYSTEMD ".Manager", "JobRemoved", SYSTEMD_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_job_removed, job, NULL);
    job->limit = g_cancellable_source_new(limit);
    g_source_set_callback(job->limit, G_SOURCE_FUNC(on_limit), job, NULL);
    g_source_attach(job->limit, NULL);
    g_dbus_message_set_body(call, g_variant_new("(ss)", unit, "replace"));
    g_dbus_connection_send_message_with_reply(bus, call, G_DBUS_SEND_MESSAGE_FLAGS_NONE, G_MAXINT,
                                              NULL, NULL, on_answer, g_rc_box_acquire(job));
}

void action_start_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                       gpointer data)
{
    run_job(bus, unit, FALSE, limit, done, data);
}

void action_stop_unit(GDBusConnection *bus, const char *unit, GCancellable *limit, ActionDone done,
                      gpointer data)
{
    if (bus && !g_dbus_connection_is_closed(bus))
        run_job(bus, unit, TRUE, limit, done, data);
    else
        done("its unit cannot be stopped without the bus", data);
}
