/*
 * The main loop: it ties the simulation to the real clock, the port and standard input.
 *
 * It calls ppoll() itself, since GMainLoop counts in milliseconds and a byte takes only one.
 */
#include "loop.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* Time lost beyond this is not made up for, so that a stopped simulator resumes with no burst. */
#define MAX_CATCH_UP (100 * G_TIME_SPAN_MILLISECOND)
/* No event tells of a change to CRTSCTS, so it is checked this often while bytes are held. */
#define TERMIOS_CHECK (10 * G_TIME_SPAN_MILLISECOND)
#define BACKGROUND_PAUSE G_TIME_SPAN_SECOND

enum {
    MAX_LINE = 65536
};

typedef struct {
    Control *control;
    gint64 real_time;  /* that the simulation's clock corresponds to */
    gint64 input_from; /* when to watch standard input again; NEVER after its end */
    GString *line;
} Loop;

static void print_line(const char *prefix, const char *text)
{
    printf("%s%s\n", prefix, text);
    fflush(stdout);
}

static void print_event(const char *text, gpointer user_data)
{
    print_line("event ", text);
}

static void run_trigger(const Trigger *trigger, gpointer control)
{
    g_autofree char *answer = control_run(control, trigger->action);
    g_autofree char *text = g_strdup_printf("trigger %u %s", trigger->id, answer);

    print_event(text, NULL);
}

SimulationHooks loop_hooks(Control *control)
{
    return (SimulationHooks){print_event, run_trigger, control};
}

static gint64 speed_of(const Simulation *sim)
{
    return sim->environment.settings.number[SET_SPEED];
}

static void catch_up(Loop *loop)
{
    Simulation *sim = loop->control->sim;
    gint64 real_time = g_get_monotonic_time();
    gint64 until = sim->now + (real_time - loop->real_time) * speed_of(sim);
    gint64 deadline = simulation_deadline(sim);

    if (deadline != NEVER)
        until = MIN(until, deadline + MAX_CATCH_UP * speed_of(sim));
    loop->real_time = real_time;
    simulation_advance(sim, until);
    pty_write(loop->control->pty, sim);
    pty_read(loop->control->pty, sim);
}

static void run_line(Loop *loop)
{
    g_autofree char *answer = NULL;

    if (loop->line->len > MAX_LINE)
        answer = g_strdup_printf("error: the line is over %d bytes long; split it", MAX_LINE);
    else
        answer = control_run_line(loop->control, loop->line->str);
    print_line("", answer);
    g_string_truncate(loop->line, 0);
}

static void read_input(Loop *loop)
{
    char buffer[4096];
    gssize length = read(STDIN_FILENO, buffer, sizeof buffer);

    for (gssize i = 0; i < length && !loop->control->quit; i++) {
        if (buffer[i] == '\n')
            run_line(loop);
        else if (loop->line->len <= MAX_LINE)
            g_string_append_c(loop->line, buffer[i]);
    }
    if (length > 0 || (length < 0 && (errno == EAGAIN || errno == EINTR)))
        return;
    if (length < 0 && errno == EIO) {
        /* We are a background job, and what was typed is for the shell. */
        loop->input_from = loop->real_time + BACKGROUND_PAUSE;
        return;
    }
    if (loop->line->len > 0)
        run_line(loop);
    loop->input_from = NEVER;
}

/* In real time. */
static gint64 next_wake_up(const Loop *loop)
{
    const Simulation *sim = loop->control->sim;
    gint64 deadline = simulation_deadline(sim);
    gint64 wake_up = NEVER;

    if (deadline != NEVER)
        wake_up = loop->real_time + (deadline - sim->now + speed_of(sim) - 1) / speed_of(sim);
    if (simulation_holds_bytes(sim))
        wake_up = MIN(wake_up, loop->real_time + TERMIOS_CHECK);
    if (loop->input_from > loop->real_time)
        wake_up = MIN(wake_up, loop->input_from);
    return wake_up;
}

static sigset_t ending_signals(void)
{
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    /* Under nohup it is meant to outlive its terminal. */
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaddset(&signals, SIGHUP);
    return signals;
}

void loop_block_signals(void)
{
    sigset_t signals = ending_signals();

    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGTTIN, SIG_IGN);
}

void loop_run(Control *control)
{
    enum {
        SIGNALS,
        INPUT,
        DATA,
        OPENS,
        N_SOURCES
    };
    g_autoptr(GString) line = g_string_new(NULL);
    Loop loop = {.control = control, .real_time = g_get_monotonic_time(), .line = line};
    sigset_t signals = ending_signals();
    int signal_fd = signalfd(-1, &signals, SFD_CLOEXEC);

    print_line("", pty_device(control->pty));
    while (!control->quit) {
        gboolean has_room = wire_room(&control->sim->to_reader) > 0;
        struct pollfd sources[N_SOURCES] = {
            [SIGNALS] = {signal_fd, POLLIN, 0},
            [INPUT] = {loop.input_from <= loop.real_time ? STDIN_FILENO : -1, POLLIN, 0},
            [DATA] = {has_room ? pty_data_fd(control->pty) : -1, POLLIN, 0},
            [OPENS] = {pty_notify_fd(control->pty), POLLIN, 0},
        };
        gint64 wake_up = next_wake_up(&loop);
        gint64 wait = wake_up - g_get_monotonic_time();
        struct timespec timeout = {0};

        if (wait > 0)
            timeout = (struct timespec){wait / G_USEC_PER_SEC, wait % G_USEC_PER_SEC * 1000};
        ppoll(sources, N_SOURCES, wake_up == NEVER ? NULL : &timeout, NULL);
        catch_up(&loop);
        if (sources[INPUT].revents)
            read_input(&loop);
        if (sources[SIGNALS].revents)
            control->quit = TRUE;
    }
    close(signal_fd);
}
