/* The GPIO line that works a door's lock. */
#include "service/output-line.h"

#include "service/gpio.h"
#include "service/status.h"

#include <unistd.h>

struct OutputLine {
    const DoorConfig *door;
    char *subject;  /* in the status */
    int descriptor; /* or -1 */
};

static void give_up(OutputLine *line)
{
    if (line->descriptor >= 0)
        close(line->descriptor);
    line->descriptor = -1;
}

/* A line that fails is taken again, as its chip may have been unplugged and plugged in. */
gboolean output_line_drive(OutputLine *line, gboolean active, GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (!line->door->gpio)
        return TRUE;
    if (line->descriptor < 0 || !gpio_set(line->descriptor, active, NULL)) {
        give_up(line);
        line->descriptor = gpio_take_output(line->door->gpio, line->door->active_low, &failure);
        if (line->descriptor >= 0 && active && !gpio_set(line->descriptor, TRUE, &failure))
            give_up(line);
    }
    status_set(line->subject, failure ? failure->message : NULL);
    if (!failure)
        return TRUE;
    g_propagate_prefixed_error(error, g_steal_pointer(&failure), "the door ");
    return FALSE;
}

gboolean output_line_has_failed(const OutputLine *line)
{
    return line->door->gpio && line->descriptor < 0;
}

void output_line_retake(OutputLine *line)
{
    give_up(line);
    output_line_drive(line, FALSE, NULL);
}

OutputLine *output_line_new(const DoorConfig *door)
{
    OutputLine *line = g_new(OutputLine, 1);

    *line = (OutputLine){door, g_strconcat("The door ", door->name, NULL), -1};
    output_line_drive(line, FALSE, NULL);
    return line;
}

void output_line_free(OutputLine *line)
{
    give_up(line);
    status_forget(line->subject);
    g_free(line->subject);
    g_free(line);
}
