/* rfidctl beep: sounds the buzzer. */
#include "bus/target.h"
#include "common/typed.h"
#include "verb.h"

#define DEFAULT_MS 100
#define MAX_MS 5000

static gboolean run(char **arguments, GError **error)
{
    guint ms = DEFAULT_MS;

    return (!*arguments ||
            rfid_typed_number(*arguments, "The time in milliseconds", 1, MAX_MS, &ms, error)) &&
           target_reader_call(NULL, "beep", CALL_OPERATION, "Beep", g_variant_new("(u)", ms), NULL,
                              error);
}

const Verb verb_beep = {
    .name = "beep",
    .arguments = "[MILLISECONDS]",
    .max_arguments = 1,
    .options = WITH(READER),
    .summary = "Sound the reader's buzzer",
    .example = "beep 200",
    .run = run,
};
