/* One serial device, and the reader on it or the stations that take turns on it. */
#include "daemon/clock.h"
#include "daemon/engine/reader-private.h"
#include "daemon/tty.h"

/* Bytes carry no time, so a gap between heartbeats is what shows that they have waited. */
#define HEARTBEAT RFID_MS(500)
#define STALL RFID_MS(1000)
/* The kernel and a USB bridge take a moment to hand over all that they hold. */
#define BACKLOG_TIME RFID_MS(30)
#define LONGEST_CTS_WINDOW RFID_MS(15)
#define FAREWELL_TIME RFID_MS(40)
#define READ_SIZE 1024

#define ASLEEP "The system is going to sleep. Try again afterwards."

struct RfidLine {
    RfidTty *tty;
    const RfidWorld *world;
    void (*settled)(gpointer data);
    gpointer data;
    GPtrArray *readers;
    RfidReader *speaker; /* The last to have had a turn, which gets the bytes */
    guint baud;
    gint64 ran_at;
    gint64 stale_until;
    gint64 held_since; /* Output has waited for CTS to go off since then */
    gint64 open_until;
    gboolean is_proven, is_asleep, is_lost;
};

static RfidReader *reader_at(const RfidLine *line, guint index)
{
    return line->readers->pdata[index];
}

static RfidDriver *speaking_driver(const RfidLine *line)
{
    return line->speaker ? line->speaker->driver : NULL;
}

static gboolean is_free(const RfidLine *line)
{
    const RfidDriver *driver = speaking_driver(line);

    return !driver || (!driver->busy && !driver->output->len);
}

static gboolean reopen(RfidLine *line, const char **code, char **message)
{
    rfid_tty_close(line->tty);
    line->held_since = 0;
    *code = NULL;
    if (!rfid_tty_open(line->tty, line->baud, code, message)) {
        line->is_lost = !*code;
        return FALSE;
    }
    line->ran_at = rfid_now();
    line->stale_until = line->ran_at + BACKLOG_TIME;
    return TRUE;
}

gboolean rfid_line_connect(RfidLine *line, RfidReader *reader, const char **code, char **message)
{
    for (guint i = 0; i < line->readers->len; i++)
        if (reader_at(line, i)->phase == RFID_LINK_UP)
            return TRUE;
    line->baud = reader->status.klass->baud;
    return reopen(line, code, message);
}

static void receive(RfidLine *line, gint64 now)
{
    guint8 bytes[READ_SIZE];

    if (now - line->ran_at > STALL) {
        line->stale_until = now + BACKLOG_TIME;
        for (guint i = 0; i < line->readers->len; i++)
            rfid_link_stalled(reader_at(line, i), now, now - line->ran_at);
    }
    line->ran_at = now;
    if (speaking_driver(line) && now >= speaking_driver(line)->deadline)
        rfid_tty_hold_until(line->tty, 0);

    gssize len = rfid_tty_read(line->tty, bytes, sizeof bytes);
    line->is_lost = len < 0;
    if (len == sizeof bytes && now <= line->stale_until)
        line->stale_until = now + BACKLOG_TIME;
    if (len > 0 && is_free(line) && line->readers->len > 1)
        rfid_line_lose_step(line);
    if (len > 0 && speaking_driver(line))
        rfid_link_receive(line->speaker, now, bytes, len);
}

static void write_output(RfidLine *line, RfidDriver *driver)
{
    if (!rfid_tty_write(line->tty, driver->output->data, driver->output->len))
        line->is_lost = TRUE;
    g_byte_array_set_size(driver->output, 0);
    line->held_since = 0;
}

static void follow_awaited(RfidLine *line)
{
    const RfidDriver *driver = speaking_driver(line);

    rfid_tty_hold_until(line->tty, driver ? rfid_driver_last_byte(driver) : 0);
}

static void transmit(RfidLine *line, gint64 now)
{
    RfidDriver *driver = speaking_driver(line);
    g_autofree char *message = NULL;
    const char *code;

    if (!driver || !rfid_tty_is_open(line->tty))
        return;
    if (driver->wants_reopen && !reopen(line, &code, &message)) {
        line->is_lost = TRUE;
        return;
    }
    driver->wants_reopen = FALSE;
    rfid_tty_set_flow_control(line->tty, driver->flow_control);
    if (!driver->output->len)
        return;

    /* A command begun in a window that is already open might straddle its end. */
    if (!line->held_since)
        line->held_since = now;
    if (!driver->flow_control || now - line->held_since >= LONGEST_CTS_WINDOW ||
        !rfid_tty_has_cts(line->tty)) {
        follow_awaited(line);
        write_output(line, driver);
    }
}

/* A turn is one request, so that a long operation on one station does not blind the others. */
static gboolean give_turn(RfidLine *line, gint64 now)
{
    RfidReader *last = line->speaker;
    guint at = 0;

    if (g_ptr_array_find(line->readers, last, &at))
        at++;
    for (guint i = 0; i < line->readers->len && !line->is_lost; i++) {
        line->speaker = reader_at(line, (at + i) % line->readers->len);
        if (rfid_link_take_turn(line->speaker, now))
            return TRUE;
    }
    line->speaker = last;
    return FALSE;
}

static void remove_reader(RfidLine *line, guint index)
{
    RfidReader *reader = g_ptr_array_steal_index(line->readers, index);

    if (line->speaker == reader)
        line->speaker = NULL;
    rfid_reader_free(reader);
    line->settled(line->data);
}

static void lose(RfidLine *line)
{
    rfid_tty_close(line->tty);
    while (line->readers->len) {
        RfidReader *reader = reader_at(line, 0);
        g_autoptr(GError) why =
            g_error_new(RFID_ERROR, RFID_ERROR_READER_LOST,
                        "The reader %s was unplugged. Plug it in again.", reader->spec->name);

        rfid_link_drop(reader, why, "reader-lost");
        remove_reader(line, 0);
    }
    line->settled(line->data);
}

static gboolean is_wanted(const RfidLine *line)
{
    for (guint i = 0; i < line->readers->len; i++)
        if (!rfid_link_is_at_rest(reader_at(line, i)))
            return TRUE;
    return FALSE;
}

static void tidy_up(RfidLine *line, gint64 now)
{
    for (guint i = line->readers->len; i-- > 0;) {
        RfidReader *reader = reader_at(line, i);

        line->is_proven |= reader->phase == RFID_LINK_UP;
        if (reader->is_dismissed && rfid_link_is_at_rest(reader))
            remove_reader(line, i);
        else
            rfid_reader_publish(reader);
    }
    if (rfid_tty_is_open(line->tty) && !is_wanted(line) && now >= line->open_until) {
        rfid_tty_close(line->tty);
        line->settled(line->data);
    }
}

static gint64 next_run(const RfidLine *line, gint64 now)
{
    /* On one grid, so that any number of idle lines wake the daemon twice a second. */
    gint64 next = rfid_tty_is_open(line->tty) ? now - now % HEARTBEAT + HEARTBEAT : RFID_NEVER;

    if (line->open_until > now)
        next = MIN(next, line->open_until);
    if (speaking_driver(line) && speaking_driver(line)->output->len)
        next = MIN(next, now + RFID_MS(1));
    for (guint i = 0; i < line->readers->len; i++)
        next = MIN(next, rfid_link_deadline(reader_at(line, i), is_free(line)));
    return next;
}

/* Reading comes first: a reply that waited for us is not late. */
static void run(gpointer data)
{
    RfidLine *line = data;
    gint64 now = rfid_now();

    if (rfid_tty_is_open(line->tty))
        receive(line, now);
    for (guint i = 0; i < line->readers->len && !line->is_lost; i++)
        rfid_link_tick(reader_at(line, i), now);
    do
        transmit(line, now);
    while (!line->is_lost && is_free(line) && give_turn(line, now));

    if (line->is_lost)
        lose(line);
    tidy_up(line, now);
    follow_awaited(line);
    rfid_tty_wake_at(line->tty, next_run(line, now));
}

RfidLine *rfid_line_new(const char *device, const RfidWorld *world, void (*settled)(gpointer data),
                        gpointer data)
{
    RfidLine *line = g_new0(RfidLine, 1);

    line->tty = rfid_tty_new(device, run, line);
    line->world = world;
    line->settled = settled;
    line->data = data;
    line->readers = g_ptr_array_new();
    return line;
}

void rfid_line_free(RfidLine *line)
{
    rfid_tty_free(line->tty);
    g_ptr_array_unref(line->readers);
    g_free(line);
}

void rfid_line_wake(RfidLine *line)
{
    rfid_tty_wake_at(line->tty, 0);
}

RfidReader *rfid_line_add(RfidLine *line, const RfidSpec *spec, RfidRecord *record)
{
    RfidReader *reader = rfid_reader_new(line, line->world, spec, record);

    g_ptr_array_add(line->readers, reader);
    if (line->is_asleep)
        rfid_link_wind_down(reader, ASLEEP);
    rfid_line_wake(line);
    return reader;
}

void rfid_line_dismiss(RfidLine *line, RfidReader *reader, const char *why)
{
    reader->is_dismissed = TRUE;
    rfid_link_wind_down(reader, why);
    rfid_line_wake(line);
}

void rfid_line_set_asleep(RfidLine *line, gboolean asleep)
{
    if (asleep == line->is_asleep)
        return;
    line->is_asleep = asleep;
    for (guint i = 0; i < line->readers->len; i++)
        if (asleep)
            rfid_link_wind_down(reader_at(line, i), ASLEEP);
        else
            rfid_link_resume(reader_at(line, i));
    rfid_line_wake(line);
}

void rfid_line_send_farewell(RfidLine *line, RfidDriver *driver)
{
    if (!driver->output->len || !rfid_tty_is_open(line->tty))
        return;
    write_output(line, driver);
    rfid_line_lose_step(line);
    line->open_until = rfid_now() + FAREWELL_TIME;
}

void rfid_line_lose_step(RfidLine *line)
{
    for (guint i = 0; i < line->readers->len; i++)
        if (reader_at(line, i)->driver)
            reader_at(line, i)->driver->out_of_step = TRUE;
}

void rfid_line_describe_stations(const RfidLine *line, const RfidReader *reader,
                                 RfidDriverSettings *settings)
{
    memset(settings->other_stations, 0, sizeof settings->other_stations);
    settings->shared_line = line->readers->len > 1;
    for (guint i = 0; i < line->readers->len; i++)
        settings->other_stations[reader_at(line, i)->spec->station] = reader_at(line, i) != reader;
}

const GPtrArray *rfid_line_readers(const RfidLine *line)
{
    return line->readers;
}

gboolean rfid_line_is_open(const RfidLine *line)
{
    return rfid_tty_is_open(line->tty);
}

gboolean rfid_line_is_lost(const RfidLine *line)
{
    return line->is_lost;
}

gboolean rfid_line_is_proven(const RfidLine *line)
{
    return line->is_proven;
}

gint64 rfid_line_stale_until(const RfidLine *line)
{
    return line->stale_until;
}
