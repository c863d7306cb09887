/* rfid-gate lock: makes the running gate lock a door now. */
#include "common/error.h"
#include "output.h"
#include "service/control.h"
#include "site.h"
#include "store/state.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    const DoorConfig *door = site_door(config, *arguments, error);

    if (!door || !site_enter(config, FALSE, error))
        return FALSE;
    if (state_lock(0, NULL))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The gate is not running; \"rfid-gate release\" locks every door");
    if (!control_ask(door, TRUE, error))
        return FALSE;
    say("Locked %s.", door->name);
    return TRUE;
}

const Verb verb_lock = {
    .name = "lock",
    .synonyms = "close end",
    .arguments = "DOOR",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Lock a door now, and end its session",
    .details = "The audit records who locked the door. The next valid badge unlocks it again.",
    .example = "lock kiosk",
    .run = run,
};
