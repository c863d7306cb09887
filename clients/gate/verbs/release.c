/* rfid-gate release: locks every door, after a gate that could not. */
#include "output.h"
#include "reach.h"
#include "service/control.h"
#include "service/databases.h"
#include "service/recovery-file.h"
#include "service/recovery.h"
#include "site.h"
#include "store/audit.h"
#include "store/state.h"
#include "verb.h"

#define LOCK_PATIENCE_MS 2000

static gboolean has_failed;

static void report(const char *sentence)
{
    note("%s", sentence);
    has_failed = TRUE;
}

static gboolean ask_running_gate(const Config *config)
{
    gboolean done = TRUE;

    for (guint i = 0; i < config->doors->len; i++) {
        g_autoptr(GError) error = NULL;

        if (!control_ask(config->doors->pdata[i], TRUE, &error)) {
            report(error->message);
            done = FALSE;
        }
    }
    return done;
}

/* Without the state directory, only the doors of the configuration are known. */
static void lock_all(const Config *config, gboolean has_state)
{
    g_autoptr(GDBusConnection) bus = reach_bus(option_given(OPTION_SESSION), NULL);
    ActionQueue *queue = action_queue_new(bus);

    if (has_state)
        recovery_lock_former_doors(config, queue, report);
    for (guint i = 0; i < config->doors->len; i++) {
        DoorConfig *door = config->doors->pdata[i];
        g_autofree char *path = has_state ? recovery_file_path(door) : NULL;

        recovery_lock_door(door, path, queue, report);
    }
    action_queue_free(queue, G_MAXINT);
    /* Opening the audit ends the sessions and actions that it lists as running. */
    if (has_state && database_exists(&audit_format))
        databases_free(databases_new());
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(GError) failure = NULL;

    site_note_problems(config);
    if (!site_enter(config, FALSE, &failure)) {
        note("%s", failure->message);
        lock_all(config, FALSE);
    } else if (state_lock(LOCK_PATIENCE_MS, NULL)) {
        lock_all(config, TRUE);
    } else if (!ask_running_gate(config)) {
        lock_all(config, FALSE);
    }
    return !has_failed && !config->problems->len;
}

const Verb verb_release = {
    .name = "release",
    .arguments = "",
    .summary = "Lock every door, whatever its state",
    .details =
        "It drives each GPIO line inactive, stops the units of doors with sessions, and runs\n"
        "each ExecLock=. rfid-gate.service does this whenever the gate stops.",
    .example = "release",
    .run = run,
};
