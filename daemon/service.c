/* The daemon's life: starting, reloading, sleeping and stopping. */
#include "daemon/service.h"

#include <glib-unix.h>
#include <stdlib.h>

#include "daemon/bus/bus.h"
#include "daemon/ops/reader-ops.h"
#include "daemon/system/log.h"
#include "daemon/system/logind.h"
#include "daemon/system/notify.h"

/* The readers take 1.5 s at most; this is for a disk or a bus that hangs. */
#define LONGEST_STOP_MS 1900

typedef struct {
    const RfidOptions *options;
    GMainLoop *loop;
    RfidReaderContext context;
    RfidBus bus;
    RfidRegistry *registry;
    RfidLogind *logind;
    guint status_idle, stop_timer;
    gboolean is_stopping, is_leaving;
    int status;
} Service;

static RfidConfig *load_config(const RfidOptions *options)
{
    g_autoptr(GError) error = NULL;
    RfidConfig *config = rfid_config_load(options->config_path, options->config_must_exist, &error);

    if (!config)
        rfid_log_plain(LOG_ERR, "%s", error->message);
    for (guint i = 0; config && i < config->problems->len; i++)
        rfid_log_plain(LOG_ERR, "%s", (char *)config->problems->pdata[i]);
    return config;
}

static gboolean reload(gpointer data)
{
    Service *service = data;

    if (service->is_stopping)
        return G_SOURCE_CONTINUE;
    rfid_notify_reloading();

    g_autoptr(RfidConfig) config = load_config(service->options);
    if (config && !config->problems->len) {
        rfid_registry_configure(service->registry, g_steal_pointer(&config),
                                service->options->readers);
        rfid_log_plain(LOG_INFO, "The configuration was read again.");
    } else {
        rfid_log_plain(LOG_ERR, "The old configuration stays in use. Fix the error, and reload.");
    }
    rfid_notify_ready();
    return G_SOURCE_CONTINUE;
}

static gboolean tell_status(gpointer data)
{
    Service *service = data;

    service->status_idle = 0;
    rfid_notify_status(rfid_registry_count_readers(service->registry));
    return G_SOURCE_REMOVE;
}

static void on_reader_changed(gpointer data)
{
    Service *service = data;

    if (!service->status_idle)
        service->status_idle = g_idle_add(tell_status, service);
}

static void on_flushed(GObject *source, GAsyncResult *result, gpointer data)
{
    g_main_loop_quit(((Service *)data)->loop);
}

static void on_last_save(const GError *error, gpointer data)
{
    g_dbus_connection_flush(((Service *)data)->bus.connection, NULL, on_flushed, data);
}

static void on_refreshed(gpointer data)
{
    Service *service = data;

    on_reader_changed(service);
    if (service->logind && !rfid_registry_has_open_port(service->registry))
        rfid_logind_allow_sleep(service->logind);
    if (rfid_registry_has_stopped(service->registry) && !service->is_leaving) {
        service->is_leaving = TRUE;
        rfid_store_save(service->context.store, on_last_save, service);
    }
}

static void on_sleep(gpointer data, gboolean asleep)
{
    rfid_log_plain(LOG_INFO, asleep ? "The system is going to sleep." : "The system is awake.");
    rfid_registry_set_asleep(((Service *)data)->registry, asleep);
}

static gboolean give_up_waiting(gpointer data)
{
    rfid_log_plain(LOG_WARNING,
                   "The disk or the bus is not responding; stopping without waiting for it.");
    _exit(((Service *)data)->status);
}

static gboolean stop(gpointer data)
{
    Service *service = data;

    if (!service->is_stopping) {
        rfid_notify_stopping();
        service->stop_timer = g_timeout_add(LONGEST_STOP_MS, give_up_waiting, service);
        service->is_stopping = TRUE;
        rfid_methods_stop(&service->bus.methods);
        rfid_registry_stop(service->registry);
    }
    return G_SOURCE_CONTINUE;
}

static void on_bus_closed(Service *service)
{
    if (service->is_stopping)
        return;
    rfid_log_plain(
        LOG_ERR, "The connection to D-Bus was lost. rfidd is stopping, and must be started again.");
    service->status = EXIT_FAILURE;
    stop(service);
}

static gboolean join_bus(Service *service, GError **error)
{
    gboolean session = service->options->session;
    g_autoptr(GError) cause = NULL;
    RfidBus *bus = &service->bus;

    *bus =
        (RfidBus){.methods.asks_polkit = !session, .changed = on_reader_changed, .data = service};
    bus->connection =
        g_bus_get_sync(session ? G_BUS_TYPE_SESSION : G_BUS_TYPE_SYSTEM, NULL, &cause);
    if (!bus->connection)
        return rfid_fail(error, RFID_ERROR_FAILED, "Cannot reach the %s bus: %s. %s",
                         session ? "session" : "system", cause->message,
                         session ? "Run rfidd in a desktop session, or under dbus-run-session."
                                 : "Start D-Bus, or use --session.");
    g_dbus_connection_set_exit_on_close(bus->connection, FALSE);
    g_signal_connect_swapped(bus->connection, "closed", G_CALLBACK(on_bus_closed), service);
    rfid_bus_open(bus);
    return rfid_bus_take_name(bus, error);
}

static void leave_bus(Service *service)
{
    if (!service->bus.connection)
        return;
    g_signal_handlers_disconnect_by_data(service->bus.connection, service);
    rfid_bus_close(&service->bus);
    g_object_unref(service->bus.connection);
}

/* Takes the configuration. */
static void serve(Service *service, RfidConfig *config)
{
    guint watchdog = rfid_notify_start_watchdog();

    service->loop = g_main_loop_new(NULL, FALSE);
    service->context =
        (RfidReaderContext){.store = rfid_store_open(service->options->state_directory),
                            .listener = &rfid_objects_reader_listener,
                            .data = service->bus.methods.objects,
                            .on_session_bus = service->options->session,
                            .identified = rfid_apply_configured_types};
    service->registry = rfid_registry_new(&service->context, on_refreshed, service);
    service->bus.methods.registry = service->registry;
    rfid_registry_configure(service->registry, config, service->options->readers);
    if (!service->options->session)
        service->logind = rfid_logind_new(service->bus.connection, on_sleep, service);
    rfid_notify_ready();

    g_main_loop_run(service->loop);

    g_clear_handle_id(&watchdog, g_source_remove);
    g_clear_handle_id(&service->status_idle, g_source_remove);
    g_clear_handle_id(&service->stop_timer, g_source_remove);
    g_clear_pointer(&service->logind, rfid_logind_free);
    rfid_registry_free(service->registry);
    rfid_store_free(service->context.store);
    g_main_loop_unref(service->loop);
}

int rfid_service_run(const RfidOptions *options)
{
    Service service = {.options = options};
    g_autoptr(GError) error = NULL;

    /* They stay to the end, so that a second signal does not kill what is stopping already. */
    g_unix_signal_add(SIGTERM, stop, &service);
    g_unix_signal_add(SIGINT, stop, &service);
    g_unix_signal_add(SIGHUP, reload, &service);
    signal(SIGPIPE, SIG_IGN);

    g_autoptr(RfidConfig) config = load_config(options);
    if (!config)
        return EXIT_FAILURE;

    /* The name comes before the readers, so that a second daemon never touches a port. */
    if (join_bus(&service, &error)) {
        serve(&service, g_steal_pointer(&config));
    } else {
        rfid_log_plain(LOG_ERR, "%s", error->message);
        service.status = EXIT_FAILURE;
    }
    leave_bus(&service);
    return service.status;
}
