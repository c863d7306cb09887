/* rfid-gate open: opens a door with no badge, through the running gate or else by itself. */
#include "common/boottime.h"
#include "output.h"
#include "reach.h"
#include "service/control.h"
#include "service/door.h"
#include "site.h"
#include "store/state.h"
#include "verb.h"

#include <glib-unix.h>
#include <signal.h>

#define PATIENCE_AT_EXIT_MS 5000

static void on_done(const char *problem, gpointer data)
{
    *(char **)data = g_strdup(problem);
}

static gboolean on_interruption(gpointer data)
{
    *(gboolean *)data = TRUE;
    return G_SOURCE_CONTINUE;
}

static gboolean open_alone(DoorConfig *config, GError **error)
{
    static gboolean interrupted;

    if (config->mode != MODE_PULSE)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The door %s has sessions, which need the running gate; start it with "
                         "\"sudo systemctl start rfid-gate\"",
                         config->name);

    g_autoptr(GDBusConnection) bus =
        config->unit ? reach_bus(option_given(OPTION_SESSION), error) : NULL;
    g_autofree char *problem = NULL;

    if (config->unit && !bus)
        return FALSE;
    /* However this ends, the line must be left inactive. */
    for (const int *number = (const int[]){SIGINT, SIGTERM, SIGHUP, 0}; *number; number++)
        g_unix_signal_add(*number, on_interruption, &interrupted);
    signal(SIGTSTP, SIG_IGN);
    signal(SIGQUIT, SIG_IGN);

    DoorServices services = {databases_new(), action_queue_new(bus), NULL, NULL};
    Door *door = door_new(config, &services);

    door_open_by_hand(door, entry_user(), rfid_boottime_usec(), on_done, &problem);
    while (!interrupted && (action_queue_count(services.queue, config->name) ||
                            lock_state(door_lock(door)) != LOCKED))
        g_main_context_iteration(NULL, TRUE);
    door_free(door, &(Cause){"stopped", NULL, NULL});
    action_queue_free(services.queue, PATIENCE_AT_EXIT_MS);
    databases_free(services.databases);
    return !problem ||
           rfid_fail(error, RFID_ERROR_FAILED, "Opening %s failed: %s", config->name, problem);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    const DoorConfig *door = site_door(config, *arguments, error);

    if (!door || !site_enter(config, FALSE, error) ||
        !(state_lock(0, NULL) ? open_alone(config_find_door(config, door->name), error)
                              : control_ask(door, FALSE, error)))
        return FALSE;
    if (door->mode == MODE_PULSE)
        say("Opened %s.", door->name);
    else
        say("Started a session at %s. \"rfid-gate lock %s\" ends it.", door->name, door->name);
    return TRUE;
}

const Verb verb_open = {
    .name = "open",
    .arguments = "DOOR",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Open a door with no badge",
    .details =
        "The audit records who opened the door. On a door with sessions, this starts a session.\n"
        "Other doors open even while the service is stopped.",
    .example = "open front",
    .run = run,
};
