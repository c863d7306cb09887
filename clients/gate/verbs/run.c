/* rfid-gate run: the service's start, reload and end. */
#include "reach.h"
#include "service/gate.h"
#include "service/status.h"
#include "site.h"
#include "store/journal.h"
#include "store/state.h"
#include "verb.h"

#include <glib-unix.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#define LOCK_PATIENCE_MS 2000

typedef struct {
    Gate *gate; /* NULL while it is ending */
    gboolean is_asked_to_end;
} Service;

static void report_problems(const Config *config, const char *consequence)
{
    for (guint i = 0; i < config->problems->len; i++)
        journal_message(LOG_ERR, "%s", (char *)config->problems->pdata[i]);
    status_set("The configuration", consequence);
}

static gboolean on_reload(gpointer data)
{
    Service *service = data;
    g_autoptr(Config) config = site_config();
    gboolean is_good = !config->problems->len && config->doors->len;

    report_problems(config, is_good ? NULL
                                    : "has mistakes or no door, so the previous configuration "
                                      "stays in use; see \"rfid-gate doors\"");
    if (is_good && service->gate && site_enter(config, TRUE, NULL))
        gate_configure(service->gate, g_steal_pointer(&config));
    return G_SOURCE_CONTINUE;
}

static gboolean on_end(gpointer data)
{
    Service *service = data;

    service->is_asked_to_end = TRUE;
    return G_SOURCE_CONTINUE;
}

static gboolean run(char **arguments, GError **error)
{
    static Service service;
    g_autoptr(Config) config = site_config();

    if (!config_check_doors(config, site_config_path(), error)) {
        site_note_problems(config);
        return FALSE;
    }
    if (!site_enter(config, TRUE, error) || !state_lock(LOCK_PATIENCE_MS, error))
        return FALSE;

    g_autoptr(GDBusConnection) bus = reach_bus(option_given(OPTION_SESSION), error);

    if (!bus)
        return FALSE;
    g_unix_signal_add(SIGHUP, on_reload, &service);
    g_unix_signal_add(SIGTERM, on_end, &service);
    g_unix_signal_add(SIGINT, on_end, &service);
    if (config->problems->len)
        report_problems(config, "has mistakes, so doors may be left out; see \"rfid-gate doors\"");
    service.gate = gate_new(g_steal_pointer(&config), bus);
    while (!service.is_asked_to_end && !g_dbus_connection_is_closed(bus))
        g_main_context_iteration(NULL, TRUE);
    sd_notify(FALSE, "STOPPING=1");
    gate_free(g_steal_pointer(&service.gate));
    return service.is_asked_to_end ||
           rfid_fail(error, RFID_ERROR_FAILED, "The connection to D-Bus was lost");
}

const Verb verb_run = {
    .name = "run",
    .arguments = "",
    .summary = "Watch the readers and open the doors",
    .details = "rfid-gate.service does this. SIGHUP reads the configuration again.",
    .example = "run",
    .run = run,
};
