/* A serial device and a timer, as one source of the main loop. */
#include "daemon/port/tty.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/port/worker.h"
#include "daemon/system/clock.h"

/* A port that fills the buffer is faster than any reader, and must not take the processor. */
#define REST_AFTER_FLOOD ((gint64)10 * 1000)

struct RfidTty {
    GSource source;
    void (*run)(gpointer data); /* NULL after rfid_tty_free() */
    gpointer data;
    gint64 ignore_until;
    gint64 wake_at;
    gint64 rest_until;
    GPollFD poll; /* Its descriptor is -1 unless the tty is ready */

    RfidWorker worker;
    RfidSerial serial;   /* The worker's while it is busy */
    RfidSerialMode mode; /* The last one asked for */
};

static void open_job(gpointer data)
{
    RfidTty *tty = data;

    rfid_serial_open(&tty->serial, tty->mode.baud);
}

static void close_job(gpointer data)
{
    rfid_serial_close(&((RfidTty *)data)->serial);
}

static void mode_job(gpointer data)
{
    RfidTty *tty = data;

    rfid_serial_set_mode(&tty->serial, tty->mode);
}

static void cts_job(gpointer data)
{
    rfid_serial_wait_for_cts_off(&((RfidTty *)data)->serial);
}

/*
 * During tcsetattr() the kernel holds a lock that read(), write() and poll() wait for, even on a
 * non-blocking descriptor. So the main loop leaves the device alone while the worker has it.
 */
static void start(RfidTty *tty, void (*job)(gpointer data))
{
    if (tty->poll.fd >= 0)
        g_source_remove_poll(&tty->source, &tty->poll);
    tty->poll = (GPollFD){.fd = -1};
    rfid_worker_start(&tty->worker, job, tty);
}

static void take_back_from_worker(RfidTty *tty)
{
    if (!rfid_worker_finish(&tty->worker))
        return;
    tty->poll.fd = tty->serial.fd;
    if (tty->poll.fd >= 0)
        g_source_add_poll(&tty->source, &tty->poll);
}

/* The source outlives its owner until the device is closed. */
static void dispose_when_closed(RfidTty *tty)
{
    if (rfid_tty_state(tty) == RFID_TTY_READY)
        rfid_tty_close(tty);
    if (rfid_tty_state(tty) == RFID_TTY_BUSY)
        return;
    rfid_serial_clear(&tty->serial);
    g_source_destroy(&tty->source);
    g_source_unref(&tty->source);
}

/* g_source_set_ready_time() would cost a write to the loop's eventfd for every byte. */
static gboolean prepare(GSource *source, int *timeout)
{
    RfidTty *tty = (RfidTty *)source;
    gint64 now = rfid_now();
    gint64 rest_until = MAX(tty->rest_until, tty->ignore_until);
    gboolean rests = now < rest_until;
    gint64 next = rests ? MIN(tty->wake_at, rest_until) : tty->wake_at;

    tty->poll.events = rests ? 0 : G_IO_IN;
    tty->poll.revents = 0;
    *timeout = next == G_MAXINT64 ? -1 : CLAMP((next - now + 999) / 1000, 0, G_MAXINT);
    return rfid_worker_is_done(&tty->worker);
}

static gboolean check(GSource *source)
{
    RfidTty *tty = (RfidTty *)source;

    return tty->poll.revents || rfid_worker_is_done(&tty->worker) || rfid_now() >= tty->wake_at;
}

static gboolean dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
    RfidTty *tty = (RfidTty *)source;

    tty->wake_at = G_MAXINT64;
    take_back_from_worker(tty);
    if (tty->run)
        tty->run(tty->data);
    else
        dispose_when_closed(tty);
    return G_SOURCE_CONTINUE;
}

RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data)
{
    static GSourceFuncs functions = {.prepare = prepare, .check = check, .dispatch = dispatch};
    RfidTty *tty = (RfidTty *)g_source_new(&functions, sizeof *tty);

    rfid_serial_init(&tty->serial, device);
    tty->poll.fd = -1;
    tty->run = run;
    tty->data = data;
    tty->wake_at = G_MAXINT64;
    /*
     * The source never recurses. Without this flag GLib would remove it from the poll during each
     * run, and that wakes the loop again.
     */
    g_source_set_can_recurse(&tty->source, TRUE);
    g_source_attach(&tty->source, NULL);
    return tty;
}

void rfid_tty_free(RfidTty *tty)
{
    tty->run = NULL;
    dispose_when_closed(tty);
}

void rfid_tty_wake_at(RfidTty *tty, gint64 time)
{
    tty->wake_at = time;
}

void rfid_tty_ignore_input_until(RfidTty *tty, gint64 time)
{
    tty->ignore_until = time;
}

RfidTtyState rfid_tty_state(const RfidTty *tty)
{
    if (rfid_worker_is_busy(&tty->worker))
        return RFID_TTY_BUSY;
    return tty->poll.fd >= 0 ? RFID_TTY_READY : RFID_TTY_CLOSED;
}

void rfid_tty_open(RfidTty *tty, guint baud)
{
    tty->mode = (RfidSerialMode){.baud = baud};
    start(tty, open_job);
}

void rfid_tty_close(RfidTty *tty)
{
    if (rfid_tty_state(tty) == RFID_TTY_READY)
        start(tty, close_job);
}

const RfidSerialProblems *rfid_tty_problems(const RfidTty *tty)
{
    return &tty->serial.problems;
}

void rfid_tty_set_mode(RfidTty *tty, RfidSerialMode mode)
{
    if (mode.baud == tty->mode.baud && mode.flow_control == tty->mode.flow_control &&
        mode.last_byte == tty->mode.last_byte)
        return;
    tty->mode = mode;
    start(tty, mode_job);
}

void rfid_tty_wait_for_cts_off(RfidTty *tty)
{
    if (!tty->serial.lacks_cts)
        start(tty, cts_job);
}

static gboolean is_temporary(int failure)
{
    return failure == EAGAIN || failure == EINTR;
}

gssize rfid_tty_read(RfidTty *tty, guint8 *bytes, gsize size)
{
    gsize total = 0;
    gssize len;

    do {
        len = read(tty->poll.fd, bytes + total, size - total);
        total += MAX(len, 0);
    } while (tty->mode.last_byte && len > 0 && total < size);

    if (total == size)
        tty->rest_until = rfid_now() + REST_AFTER_FLOOD;
    if (total)
        return total;
    /* If a zero byte was waiting when canonical mode began, read() returns 0 for it. */
    gboolean is_there = len < 0 ? is_temporary(errno) : tty->mode.last_byte != 0;
    return is_there && !(tty->poll.revents & ~G_IO_IN) ? 0 : -1;
}

gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len)
{
    return write(tty->poll.fd, bytes, len) >= 0 || is_temporary(errno);
}
