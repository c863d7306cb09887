/* A serial device and an alarm clock, as one source of the main loop. */
#include "daemon/tty.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "daemon/port/serial.h"

/* A port that fills the buffer is faster than any reader, and must not take the processor. */
#define REST_AFTER_FLOOD ((gint64)10 * 1000)

struct RfidTty {
    GSource source;
    char *device;
    GPollFD poll;
    gboolean flow_control;
    guint8 last_byte;
    gint64 rest_until;
    void (*run)(gpointer data);
    gpointer data;
    gint64 wake_at;
};

/* g_source_set_ready_time() would cost a write to the loop's eventfd for every byte. */
static gboolean prepare(GSource *source, int *timeout)
{
    RfidTty *tty = (RfidTty *)source;
    gint64 now = rfid_now();
    gboolean rests = now < tty->rest_until;
    gint64 next = rests ? MIN(tty->wake_at, tty->rest_until) : tty->wake_at;

    tty->poll.events = rests ? 0 : G_IO_IN;
    tty->poll.revents = 0;
    *timeout = next == G_MAXINT64 ? -1 : CLAMP((next - now + 999) / 1000, 0, G_MAXINT);
    return FALSE;
}

static gboolean check(GSource *source)
{
    RfidTty *tty = (RfidTty *)source;

    return tty->poll.revents || rfid_now() >= tty->wake_at;
}

static gboolean dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
    RfidTty *tty = (RfidTty *)source;

    tty->wake_at = G_MAXINT64;
    tty->run(tty->data);
    return G_SOURCE_CONTINUE;
}

RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data)
{
    static GSourceFuncs functions = {.prepare = prepare, .check = check, .dispatch = dispatch};
    RfidTty *tty = (RfidTty *)g_source_new(&functions, sizeof *tty);

    tty->device = g_strdup(device);
    tty->poll.fd = -1;
    tty->run = run;
    tty->data = data;
    tty->wake_at = G_MAXINT64;
    /* It never does. Else GLib takes it out of the poll for each run, which wakes the loop again.
     */
    g_source_set_can_recurse(&tty->source, TRUE);
    g_source_attach(&tty->source, NULL);
    return tty;
}

void rfid_tty_free(RfidTty *tty)
{
    rfid_tty_close(tty);
    g_free(tty->device);
    g_source_destroy(&tty->source);
    g_source_unref(&tty->source);
}

void rfid_tty_wake_at(RfidTty *tty, gint64 time)
{
    tty->wake_at = time;
}

gboolean rfid_tty_open(RfidTty *tty, guint baud, const char **code, char **message)
{
    tty->poll = (GPollFD){.fd = rfid_serial_open(tty->device, baud, code, message)};
    tty->flow_control = FALSE;
    tty->last_byte = 0;
    if (rfid_tty_is_open(tty))
        g_source_add_poll(&tty->source, &tty->poll);
    return rfid_tty_is_open(tty);
}

void rfid_tty_close(RfidTty *tty)
{
    if (!rfid_tty_is_open(tty))
        return;
    rfid_tty_hold_until(tty, 0);
    g_source_remove_poll(&tty->source, &tty->poll);
    rfid_serial_close(tty->poll.fd);
    tty->poll = (GPollFD){.fd = -1};
}

gboolean rfid_tty_is_open(const RfidTty *tty)
{
    return tty->poll.fd >= 0;
}

static gboolean will_pass(int failure)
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
    } while (tty->last_byte && len > 0 && total < size);

    if (total == size)
        tty->rest_until = rfid_now() + REST_AFTER_FLOOD;
    if (total)
        return total;
    /* A zero byte that was there when the holding began reads as nothing. */
    gboolean is_there = len < 0 ? will_pass(errno) : tty->last_byte != 0;
    return is_there && !(tty->poll.revents & ~G_IO_IN) ? 0 : -1;
}

gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len)
{
    return write(tty->poll.fd, bytes, len) >= 0 || will_pass(errno);
}

void rfid_tty_set_flow_control(RfidTty *tty, gboolean on)
{
    if (on != tty->flow_control)
        rfid_serial_set_flow_control(tty->poll.fd, on);
    tty->flow_control = on;
}

void rfid_tty_hold_until(RfidTty *tty, guint8 last_byte)
{
    if (last_byte != tty->last_byte && rfid_tty_is_open(tty))
        rfid_serial_hold_until(tty->poll.fd, last_byte);
    tty->last_byte = last_byte;
}

gboolean rfid_tty_has_cts(const RfidTty *tty)
{
    return rfid_serial_has_cts(tty->poll.fd);
}
