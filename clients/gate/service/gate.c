/* The running gate: from a tap, through the decision, to the door. */
#include "service/gate.h"

#include "service/control.h"
#include "service/maintenance.h"
#include "service/opening.h"
#include "service/status.h"
#include "service/taps.h"
#include "store/journal.h"

#define REVIEW_SECONDS 10
#define PATIENCE_AT_EXIT_MS 5000

struct Gate {
    Config *config;
    GPtrArray *doors;
    Openings openings;
    Maintenance *maintenance;
    Taps *taps;
    Control *control;
    GHashTable *spare_readers; /* those of no door that the log has named */
    guint review_timer;
};

static void on_opened(const char *problem, gpointer data)
{
    Gate *gate = data;

    maintenance_ask(gate->maintenance);
}

static Reason judge(Gate *gate, Door *door, const Tap *tap, Badge **badge)
{
    Key key;
    gboolean has_key = tap->id && key_of_tag(&key, tap->type, tap->id);
    Reason reason = databases_decide(gate->openings.databases, has_key ? &key : NULL,
                                     door_config(door)->name, badge);

    if (tap->objection != REASON_OK)
        return tap->objection;
    /* Good badges wait too, or a guess that is right would still open at once. */
    if (door_is_pausing(door))
        return REASON_SLOWED;
    if (reason == REASON_UNKNOWN)
        door_count_unknown(door);
    return reason;
}

static gboolean present(Gate *gate, Door *door, const Tap *tap)
{
    g_autoptr(Badge) badge = NULL;
    Reason reason = judge(gate, door, tap, &badge);
    g_autofree char *why = reason_grants(reason) ? NULL : reason_explain(reason, badge);
    Entry entry = {.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = "tap",
                            [ENTRY_DOOR] = door_config(door)->name,
                            [ENTRY_READER] = tap->reader,
                            [ENTRY_TYPE] = tap->type,
                            [ENTRY_ID] = tap->id,
                            [ENTRY_NAME] = badge ? badge->name : NULL,
                            [ENTRY_DECISION] = reason_decision(reason),
                            [ENTRY_REASON] = reason_word(reason),
                            [ENTRY_DETAIL] = why}};

    if (reason_grants(reason))
        openings_begin(&gate->openings, door, &entry, tap->boottime_usec, on_opened, gate);
    else
        databases_write(gate->openings.databases, &entry);
    maintenance_ask(gate->maintenance);
    return reason_grants(reason);
}

static void on_tap(const Tap *tap, gpointer data)
{
    Gate *gate = data;
    gboolean has_door = FALSE;
    gboolean granted = FALSE;
    gboolean feedback = FALSE;

    for (guint i = 0; i < gate->doors->len; i++) {
        const DoorConfig *config = door_config(gate->doors->pdata[i]);

        if (!g_strv_contains((const char *const *)config->readers, tap->reader))
            continue;
        has_door = TRUE;
        feedback |= config->feedback;
        granted |= present(gate, gate->doors->pdata[i], tap);
    }
    /* For a tag that was lying there, nobody is waiting for an answer. */
    if (feedback && (tap->objection == REASON_OK || tap->objection == REASON_WITHHELD))
        taps_answer(gate->taps, tap, granted);
    if (!has_door && g_hash_table_add(gate->spare_readers, g_strdup(tap->reader)))
        journal_message(LOG_NOTICE, "Taps at the reader %s are ignored, as no door has Reader=%s",
                        tap->reader, tap->reader);
}

static void on_request(const char *name, const char *user, gint64 boottime_usec, ActionDone done,
                       gpointer request, gpointer data)
{
    Gate *gate = data;
    guint index = 0;

    if (!g_ptr_array_find(gate->config->doors, config_find_door(gate->config, name), &index)) {
        done("the running gate has no such door; run \"systemctl reload rfid-gate\"", request);
        return;
    }
    openings_begin_by_hand(&gate->openings, gate->doors->pdata[index], user, boottime_usec, done,
                           request);
    maintenance_ask(gate->maintenance);
}

/* It fails on a full disk, which must not keep badges out. */
static void take_requests(Gate *gate)
{
    g_autoptr(GError) error = NULL;

    if (!gate->control)
        gate->control = control_new(on_request, gate, &error);

    g_autofree char *trouble = error ? g_strconcat("cannot be made: ", error->message, NULL) : NULL;

    status_set("The socket for \"rfid-gate open\"", trouble);
}

static gboolean on_review(gpointer data)
{
    Gate *gate = data;

    databases_review(gate->openings.databases);
    for (guint i = 0; i < gate->doors->len; i++)
        door_review(gate->doors->pdata[i]);
    take_requests(gate);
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

static void take_doors(Gate *gate, Config *config)
{
    g_autofree char *names = config_door_names(config);
    g_autofree char *summary = g_strconcat("Doors: ", names, NULL);

    g_ptr_array_set_size(gate->doors, 0);
    g_clear_pointer(&gate->config, config_free);
    gate->config = config;
    for (guint i = 0; i < config->doors->len; i++)
        g_ptr_array_add(gate->doors, door_new(config->doors->pdata[i]));
    g_hash_table_remove_all(gate->spare_readers);
    status_set_summary(summary);
    journal_message(LOG_INFO, "%s", summary);
}

void gate_configure(Gate *gate, Config *config)
{
    take_doors(gate, config);
    maintenance_set_keep_days(gate->maintenance, days_to_keep(config));
}

Gate *gate_new(Config *config, GDBusConnection *bus)
{
    static const TapHandlers handlers = {on_ready, on_tap};
    Gate *gate = g_new0(Gate, 1);

    gate->doors = g_ptr_array_new_with_free_func((GDestroyNotify)door_free);
    gate->spare_readers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    take_doors(gate, config);
    gate->openings = (Openings){databases_new(), bus, NULL};
    gate->maintenance = maintenance_new(days_to_keep(config));
    take_requests(gate);
    gate->taps = taps_new(bus, &handlers, gate);
    gate->review_timer = g_timeout_add_seconds(REVIEW_SECONDS, on_review, gate);
    return gate;
}

void gate_free(Gate *gate)
{
    g_ptr_array_unref(gate->doors);
    g_source_remove(gate->review_timer);
    taps_free(gate->taps);
    g_clear_pointer(&gate->control, control_free);
    openings_wait(&gate->openings, PATIENCE_AT_EXIT_MS);
    maintenance_free(gate->maintenance);
    databases_free(gate->openings.databases);
    g_hash_table_unref(gate->spare_readers);
    config_free(gate->config);
    g_free(gate);
}
