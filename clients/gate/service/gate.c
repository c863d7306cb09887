/* The running gate: its doors, and what comes to them from readers, commands and reloads. */
#include "service/gate.h"

#include "service/clock-report.h"
#include "service/control.h"
#include "service/door-tap.h"
#include "service/recovery.h"
#include "service/status.h"
#include "store/journal.h"

#define REVIEW_SECONDS 10
#define PATIENCE_AT_EXIT_MS 5000

struct Gate {
    Config *config;
    GPtrArray *doors;
    DoorServices services;
    Maintenance *maintenance;
    Taps *taps;
    Control *control;
    ClockReport clock;
    GHashTable *spare_readers; /* those of no door that the log has named */
    guint review_timer;
};

static void update_clock_report(Gate *gate)
{
    clock_report_update(&gate->clock, gate->services.databases,
                        gate->config->require_confirmed_clock);
}

static void on_tap(const Tap *tap, gpointer data)
{
    Gate *gate = data;
    gboolean has_door = FALSE;
    gboolean feedback = FALSE;
    Answer answer = ANSWER_NOTHING;

    update_clock_report(gate);
    for (guint i = 0; i < gate->doors->len; i++) {
        const DoorConfig *config = door_config(gate->doors->pdata[i]);

        if (!g_strv_contains((const char *const *)config->readers, tap->reader))
            continue;

        Answer own = door_tap(gate->doors->pdata[i], &gate->services, tap);

        has_door = TRUE;
        feedback |= config->feedback;
        answer = MAX(answer, own);
    }
    if (feedback && answer != ANSWER_NOTHING)
        taps_answer(gate->taps, tap, answer == ANSWER_YES);
    if (!has_door && g_hash_table_add(gate->spare_readers, g_strdup(tap->reader)))
        journal_message(LOG_NOTICE, "Taps at the reader %s are ignored, as no door has Reader=%s",
                        tap->reader, tap->reader);
}

static void on_removed(const char *tag, const char *reason, gpointer data)
{
    Gate *gate = data;

    for (guint i = 0; i < gate->doors->len; i++) {
        Session *session = lock_session(door_lock(gate->doors->pdata[i]));

        if (session)
            session_tag_removed(session, tag, reason);
    }
}

static void on_readers_changed(gpointer data)
{
    Gate *gate = data;

    for (guint i = 0; i < gate->doors->len; i++)
        door_publish(gate->doors->pdata[i]);
}

static Door *find_door(const Gate *gate, const char *name)
{
    for (guint i = 0; i < gate->doors->len; i++)
        if (g_ascii_strcasecmp(door_config(gate->doors->pdata[i])->name, name) == 0)
            return gate->doors->pdata[i];
    return NULL;
}

static void on_request(const ControlRequest *request, ActionDone done, gpointer caller,
                       gpointer gate)
{
    Door *door = find_door(gate, request->door);

    if (!door)
        done("the running gate has no such door; run \"systemctl reload rfid-gate\"", caller);
    else if (request->locks)
        lock_close(door_lock(door), &(Cause){"by-hand", "locked by hand", request->user}, done,
                   caller);
    else
        door_open_by_hand(door, request->user, request->boottime_usec, done, caller);
}

/* It fails on a full disk, which must not keep badges out. */
static void take_requests(Gate *gate)
{
    g_autoptr(GError) error = NULL;

    if (!gate->control)
        gate->control = control_new(on_request, gate, &error);

    g_autofree char *trouble =
        error ? g_strconcat("cannot be created: ", error->message, NULL) : NULL;

    status_set("The socket for \"rfid-gate open\"", trouble);
}

static gboolean on_review(gpointer data)
{
    Gate *gate = data;

    databases_review(gate->services.databases);
    update_clock_report(gate);
    for (guint i = 0; i < gate->doors->len; i++)
        door_review(gate->doors->pdata[i]);
    take_requests(gate);
    gate_bus_request_name(gate->services.bus);
    return G_SOURCE_CONTINUE;
}

static void on_ready(gpointer data)
{
    status_ready();
    journal_message(LOG_INFO, "Ready");
}

/* A mistake may be in KeepDays, and the default must then not delete what was to be kept. */
static guint days_to_keep(const Config *config)
{
    return config->problems->len ? 0 : config->keep_days;
}

/* This comes first, as a new door may use the GPIO lines of one that goes. */
static void drop_changed_doors(Gate *gate, const Config *config)
{
    for (guint i = gate->doors->len; i-- > 0;) {
        Door *door = gate->doors->pdata[i];
        const DoorConfig *successor = config_find_door(config, door_config(door)->name);

        if (successor && door_config_equal(successor, door_config(door)))
            lock_reload(door_lock(door));
        else
            door_free(g_ptr_array_remove_index(gate->doors, i),
                      &(Cause){"reload", "the door's settings have changed", NULL});
    }
}

void gate_configure(Gate *gate, Config *config)
{
    g_autofree char *names = config_door_names(config);
    g_autofree char *summary = g_strconcat("Doors: ", names, NULL);

    drop_changed_doors(gate, config);
    for (guint i = 0; i < config->doors->len; i++) {
        DoorConfig *door = config->doors->pdata[i];

        if (!find_door(gate, door->name))
            g_ptr_array_add(gate->doors, door_new(door, &gate->services));
    }
    g_clear_pointer(&gate->config, config_free);
    gate->config = config;
    databases_require_confirmed_clock(gate->services.databases, config->require_confirmed_clock);
    update_clock_report(gate);
    maintenance_set_keep_days(gate->maintenance, days_to_keep(config));
    g_hash_table_remove_all(gate->spare_readers);
    status_set_summary(summary);
    journal_message(LOG_INFO, "%s", summary);
}

static void report_recovery_failure(const char *sentence)
{
    journal_message(LOG_ERR, "%s", sentence);
    status_set("A door of an earlier configuration", "may still be unlocked; see the journal");
}

Gate *gate_new(Config *config, GDBusConnection *bus)
{
    static const TapHandlers handlers = {on_ready, on_tap, on_removed};
    Gate *gate = g_new0(Gate, 1);

    gate->doors = g_ptr_array_new();
    gate->spare_readers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    gate->services.queue = action_queue_new(bus);
    recovery_lock_former_doors(config, gate->services.queue, report_recovery_failure);
    gate->services.databases = databases_new();
    gate->services.readers = readers_new(bus, on_readers_changed, gate);
    gate->services.bus = gate_bus_new(bus);
    gate->maintenance = maintenance_new(days_to_keep(config));
    databases_set_maintenance(gate->services.databases, gate->maintenance);
    gate_configure(gate, config);
    take_requests(gate);
    gate_bus_request_name(gate->services.bus);
    gate->taps = taps_new(bus, &handlers, gate);
    gate->review_timer = g_timeout_add_seconds(REVIEW_SECONDS, on_review, gate);
    return gate;
}

void gate_free(Gate *gate)
{
    for (guint i = 0; i < gate->doors->len; i++)
        door_free(gate->doors->pdata[i], &(Cause){"stopped", "the gate was stopped", NULL});
    g_ptr_array_unref(gate->doors);
    g_source_remove(gate->review_timer);
    taps_free(gate->taps);
    readers_free(gate->services.readers);
    g_clear_pointer(&gate->control, control_free);
    action_queue_free(gate->services.queue, PATIENCE_AT_EXIT_MS);
    gate_bus_free(gate->services.bus);
    databases_set_maintenance(gate->services.databases, NULL);
    maintenance_free(gate->maintenance);
    databases_free(gate->services.databases);
    g_hash_table_unref(gate->spare_readers);
    config_free(gate->config);
    g_free(gate);
}
