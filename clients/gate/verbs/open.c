/* rfid-gate open: opens a door with no badge, through the running gate or else by itself. */
#include "output.h"
#include "reach.h"
#include "service/control.h"
#include "service/opening.h"
#include "site.h"
#include "store/state.h"
#include "verb.h"

#include <glib-unix.h>
#include <signal.h>

#define SPARE_MS 5000

static void on_done(const char *problem, gpointer data)
{
    *(char **)data = g_strdup(problem);
}

static gboolean on_interruption(gpointer data)
{
    *(gboolean *)data = TRUE;
    return G_SOURCE_CONTINUE;
}

static gboolean open_alone(const DoorConfig *config, GError **error)
{
    static gboolean interrupted;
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

    Openings openings = {databases_new(), bus, NULL};
    Door *door = door_new(config);

    openings_begin_by_hand(&openings, door, entry_user(), moment_boottime_usec(), on_done,
                           &problem);
    while (!interrupted && (openings.under_way || door_is_pulsing(door)))
        g_main_context_iteration(NULL, TRUE);
    door_free(door);
    openings_wait(&openings, SPARE_MS);
    databases_free(openings.databases);
    return !problem ||
           rfid_fail(error, RFID_ERROR_FAILED, "Opening %s failed: %s", config->name, problem);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    const DoorConfig *door = site_door(config, *arguments, error);

    if (!door || !site_enter(config, FALSE, error) ||
        !(state_lock(0, NULL) ? open_alone(door, error)
                              : control_ask(door->name, door->timeout_ms + SPARE_MS, error)))
        return FALSE;
    say("Opened %s.", door->name);
    return TRUE;
}

const Verb verb_open = {
    .name = "open",
    .arguments = "DOOR",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Open a door with no badge",
    .details = "The audit says who did. It works too while the service is stopped.",
    .example = "open front",
    .run = run,
};
