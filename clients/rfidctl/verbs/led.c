/* rfidctl led: lights an LED. */
#include "bus/target.h"
#include "common/typed.h"
#include "verb.h"

#define DEFAULT_MS 250
#define MAX_MS 5000
#define LED_COUNT 2

static gboolean run(char **arguments, GError **error)
{
    guint led = 1;
    guint ms = DEFAULT_MS;

    if (arguments[0] && !rfid_typed_number(arguments[0], "The LED", 1, LED_COUNT, &led, error))
        return FALSE;
    if (arguments[0] && arguments[1] &&
        !rfid_typed_number(arguments[1], "The time in milliseconds", 1, MAX_MS, &ms, error))
        return FALSE;
    return target_reader_call(NULL, "led", CALL_OPERATION, "Flash", g_variant_new("(uu)", led, ms),
                              NULL, error);
}

const Verb verb_led = {
    .name = "led",
    .arguments = "[1|2 [MILLISECONDS]]",
    .max_arguments = 2,
    .options = WITH(READER),
    .summary = "Light one of the reader's LEDs",
    .example = "led 2 500",
    .synonyms = "flash",
    .run = run,
};
