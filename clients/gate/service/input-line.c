/*
 * A debounced GPIO input. A level counts once no edge has come for DebounceSeconds. After an edge
 * the line is polled until it is steady, so a flood of edges cannot keep the main loop busy.
 */
#include "service/input-line.h"

#include "service/gpio.h"
#include "service/status.h"

#include <glib-unix.h>
#include <unistd.h>

#define POLLS_PER_DEBOUNCE 5
#define NOISY_AFTER (2 * G_TIME_SPAN_SECOND)

struct InputLine {
    const InputConfig *input;
    guint debounce_ms;
    char *subject;  /* in the status */
    int descriptor; /* or -1 */
    guint source;   /* waits for an edge, or polls */
    gint64 first_edge_usec, last_edge_usec;
    InputLevel level;
    InputChanged changed;
    gpointer data;
};

static void set_level(InputLine *line, InputLevel level, const char *trouble)
{
    InputLevel old = line->level;

    line->level = level;
    if (level != old || trouble)
        status_set(line->subject, trouble);
    if (level != old)
        line->changed(old, level, line->first_edge_usec, line->data);
}

static gboolean on_edge(int descriptor, GIOCondition condition, gpointer data);

static gboolean on_poll(gpointer data)
{
    InputLine *line = data;
    g_autoptr(GError) error = NULL;
    gint64 now = g_get_monotonic_time();
    gboolean active = FALSE;
    gboolean has_edges = FALSE;

    /* In this order, an edge that comes between the two calls cannot make a wrong level count. */
    if (!gpio_get(line->descriptor, &active, &error) ||
        !gpio_discard_edges(line->descriptor, &has_edges, &error)) {
        close(line->descriptor);
        line->descriptor = -1;
        line->source = 0;
        set_level(line, INPUT_UNKNOWN, error->message);
        return G_SOURCE_REMOVE;
    }
    if (has_edges)
        line->last_edge_usec = now;
    if (now - line->last_edge_usec >= line->debounce_ms * G_TIME_SPAN_MILLISECOND) {
        line->source = g_unix_fd_add(line->descriptor, G_IO_IN, on_edge, line);
        set_level(line, active ? INPUT_ACTIVE : INPUT_INACTIVE, NULL);
        return G_SOURCE_REMOVE;
    }
    if (line->last_edge_usec - line->first_edge_usec > NOISY_AFTER)
        set_level(line, INPUT_UNKNOWN,
                  "keeps changing, and is ignored; check its wires and its pull resistor");
    return G_SOURCE_CONTINUE;
}

static void start_polling(InputLine *line)
{
    line->first_edge_usec = line->last_edge_usec = g_get_monotonic_time();
    line->source = g_timeout_add(line->debounce_ms / POLLS_PER_DEBOUNCE, on_poll, line);
}

static gboolean on_edge(int descriptor, GIOCondition condition, gpointer data)
{
    start_polling(data);
    return G_SOURCE_REMOVE;
}

/* The first reading waits too, as the pull resistor needs time to charge a long cable. */
void input_line_review(InputLine *line)
{
    g_autoptr(GError) error = NULL;

    if (line->descriptor >= 0)
        return;
    line->descriptor = gpio_take_input(line->input, &error);
    if (line->descriptor >= 0)
        start_polling(line);
    else
        status_set(line->subject, error->message);
}

void input_line_report(InputLine *line, const char *trouble)
{
    status_set(line->subject, trouble);
}

InputLine *input_line_new(const DoorConfig *door, const InputConfig *input, const char *role,
                          InputChanged changed, gpointer data)
{
    InputLine *line = g_new(InputLine, 1);

    *line = (InputLine){.input = input,
                        .debounce_ms = door->debounce_ms,
                        .subject = g_strdup_printf("The %s of %s", role, door->name),
                        .descriptor = -1,
                        .changed = changed,
                        .data = data};
    input_line_review(line);
    return line;
}

void input_line_free(InputLine *line)
{
    g_clear_handle_id(&line->source, g_source_remove);
    if (line->descriptor >= 0)
        close(line->descriptor);
    status_forget(line->subject);
    g_free(line->subject);
    g_free(line);
}
