/* A door while the gate runs: its GPIO line, and its pause after unknown badges. */
#include "service/door.h"

#include "service/gpio.h"
#include "service/status.h"

#include <unistd.h>

#define FIRST_PAUSE (2 * G_TIME_SPAN_SECOND)
#define LONGEST_PAUSE (30 * G_TIME_SPAN_SECOND)
#define FORGIVEN_AFTER G_TIME_SPAN_MINUTE

struct Door {
    const DoorConfig *config;
    char *subject; /* in the status */
    int line;      /* or -1 */
    guint pulse_timer;
    guint unknowns;
    gint64 last_unknown, pause;
};

/* A line that fails is let go and taken afresh, as its chip may have been plugged in again. */
static gboolean drive(Door *door, gboolean active, GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (door->line < 0 || !gpio_set(door->line, active, NULL)) {
        if (door->line >= 0)
            close(door->line);
        door->line = gpio_take(door->config, &failure);
        if (door->line >= 0 && active)
            gpio_set(door->line, TRUE, &failure);
    }
    status_set(door->subject, failure ? failure->message : NULL);
    if (!failure)
        return TRUE;
    g_propagate_prefixed_error(error, g_steal_pointer(&failure), "the door ");
    return FALSE;
}

static gboolean on_pulse_over(gpointer data)
{
    Door *door = data;

    door->pulse_timer = 0;
    drive(door, FALSE, NULL);
    return G_SOURCE_REMOVE;
}

/* The timer runs even after a failure, which may have left the line active. */
gboolean door_pulse(Door *door, GError **error)
{
    if (!door->config->gpio_chip)
        return TRUE;
    g_clear_handle_id(&door->pulse_timer, g_source_remove);
    door->pulse_timer =
        g_timeout_add_full(G_PRIORITY_HIGH, door->config->open_ms, on_pulse_over, door, NULL);
    return drive(door, TRUE, error);
}

gboolean door_is_pulsing(const Door *door)
{
    return door->pulse_timer != 0;
}

void door_review(Door *door)
{
    if (door->config->gpio_chip && door->line < 0)
        drive(door, FALSE, NULL);
}

Door *door_new(const DoorConfig *config)
{
    Door *door = g_new0(Door, 1);

    door->config = config;
    door->subject = g_strconcat("The door ", config->name, NULL);
    door->line = -1;
    door_review(door);
    return door;
}

void door_free(Door *door)
{
    g_clear_handle_id(&door->pulse_timer, g_source_remove);
    if (door->line >= 0)
        drive(door, FALSE, NULL);
    if (door->line >= 0)
        close(door->line);
    status_forget(door->subject);
    g_free(door->subject);
    g_free(door);
}

const DoorConfig *door_config(const Door *door)
{
    return door->config;
}

void door_count_unknown(Door *door)
{
    gint64 now = g_get_monotonic_time();

    if (now - door->last_unknown > door->pause + FORGIVEN_AFTER)
        door->unknowns = door->pause = 0;
    door->last_unknown = now;
    if (++door->unknowns >= door->config->slow_after)
        door->pause = CLAMP(2 * door->pause, FIRST_PAUSE, LONGEST_PAUSE);
}

gboolean door_is_pausing(const Door *door)
{
    return g_get_monotonic_time() < door->last_unknown + door->pause;
}
