/* A serial device and a timer, which the main loop and the port's worker use in turn. */
#include "daemon/port/tty.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/port/watch.h"
#include "daemon/system/clock.h"

/* A port that fills the buffer is faster than any reader, and must not take the processor. */
#define REST_AFTER_FLOOD ((gint64)10 * 1000)

struct RfidTty {
    void (*run)(gpointer data); /* NULL after rfid_tty_free() */
    gpointer data;
    gint64 flood_until;
    RfidWatch watch; /* Its descriptor is -1 unless the tty is ready */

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
    rfid_watch_set_fd(&tty->watch, -1);
    rfid_worker_start(&tty->worker, job, tty);
}

/* The tty outlives its owner until the device is closed. */
static void dispose_when_closed(RfidTty *tty)
{
    if (rfid_tty_state(tty) == RFID_TTY_READY)
        rfid_tty_close(tty);
    if (rfid_tty_state(tty) == RFID_TTY_BUSY)
        return;
    rfid_serial_clear(&tty->serial);
    rfid_watch_stop(&tty->watch);
    g_free(tty);
}

static void on_due(gpointer data)
{
    RfidTty *tty = data;

    if (rfid_worker_finish(&tty->worker))
        rfid_watch_set_fd(&tty->watch, tty->serial.fd);
    if (tty->run)
        tty->run(tty->data);
    else
        dispose_when_closed(tty);
}

RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data)
{
    RfidTty *tty = g_new0(RfidTty, 1);

    rfid_serial_init(&tty->serial, device);
    tty->run = run;
    tty->data = data;
    tty->watch =
        (RfidWatch){.run = on_due, .data = tty, .worker = &tty->worker, .wake_at = G_MAXINT64};
    rfid_watch_start(&tty->watch);
    return tty;
}

void rfid_tty_free(RfidTty *tty)
{
    tty->run = NULL;
    dispose_when_closed(tty);
}

void rfid_tty_wake_at(RfidTty *tty, gint64 time)
{
    tty->watch.wake_at = time;
}

void rfid_tty_ignore_input_until(RfidTty *tty, gint64 time)
{
    tty->watch.rest_until = MAX(time, tty->flood_until);
}

RfidTtyState rfid_tty_state(const RfidTty *tty)
{
    if (rfid_worker_is_busy(&tty->worker))
        return RFID_TTY_BUSY;
    return tty->watch.poll.fd >= 0 ? RFID_TTY_READY : RFID_TTY_CLOSED;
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
        len = read(tty->watch.poll.fd, bytes + total, size - total);
        total += MAX(len, 0);
    } while (tty->mode.last_byte && len > 0 && total < size);

    if (total == size) {
        tty->flood_until = rfid_now() + REST_AFTER_FLOOD;
        tty->watch.rest_until = MAX(tty->watch.rest_until, tty->flood_until);
    }
    if (total)
        return total;
    /* If a zero byte was waiting when canonical mode began, read() returns 0 for it. */
    gboolean is_there = len < 0 ? is_temporary(errno) : tty->mode.last_byte != 0;
    return is_there && !(tty->watch.poll.revents & ~G_IO_IN) ? 0 : -1;
}

gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len)
{
    return write(tty->watch.poll.fd, bytes, len) >= 0 || is_temporary(errno);
}
