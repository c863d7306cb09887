/* rfidctl forget: undoes add. */
#include "bus/target.h"
#include "output.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);
    GVariant *port = snapshot ? target_port(snapshot, *arguments, error) : NULL;

    if (!port || !bus_do(CALL_PRIVILEGED, MANAGER_PATH, MANAGER_INTERFACE, "RemoveReader",
                         g_variant_new("(s)", dict_text(port, "name")), error))
        return FALSE;
    say("Forgot %s (%s).", dict_text(port, "name"), dict_text(port, "device"));
    return TRUE;
}

const Verb verb_forget = {
    .name = "forget",
    .arguments = "[READER]",
    .max_arguments = 1,
    .options = WITH(READER),
    .summary = "Stop using a reader that was added",
    .details = "The reader need not be plugged in.",
    .example = "forget front",
    .synonyms = "remove rm delete",
    .run = run,
};
