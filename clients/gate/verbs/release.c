/* rfid-gate release: leaves every GPIO line inactive, after a gate that could not. */
#include "output.h"
#include "service/gpio.h"
#include "site.h"
#include "verb.h"

#include <unistd.h>

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    gboolean done = !config->problems->len;

    site_note_problems(config);
    for (guint i = 0; i < config->doors->len; i++) {
        const DoorConfig *door = config->doors->pdata[i];
        g_autoptr(GError) failure = NULL;
        int line = door->gpio_chip ? gpio_take(door, &failure) : -1;

        if (line >= 0)
            close(line);
        if (failure)
            note("The door %s %s", door->name, failure->message);
        done = done && !failure;
    }
    return done;
}

const Verb verb_release = {
    .name = "release",
    .arguments = "",
    .summary = "Drive every door's GPIO line inactive",
    .details = "A line may keep its level when its program is killed, so rfid-gate.service\n"
               "does this after every end of the gate.",
    .example = "release",
    .run = run,
};
