/* One serial device, and the reader on it or the stations that take turns on it. */
#include "daemon/engine/line.h"

#include "daemon/port/tty.h"
#include "daemon/system/clock.h"

/* Bytes carry no time. A gap between heartbeats shows that they may have waited. */
#define HEARTBEAT RFID_MS(500)
#define STALL RFID_MS(1000)
/* The kernel and a USB bridge take a moment to hand over all the bytes that they hold. */
#define BACKLOG_TIME RFID_MS(30)
/* The port stays open this long after a reader's last bytes, so that they go out. */
#define DRAIN_TIME RFID_MS(40)
/* The kernel gives a USB control transfer 5 s. */
#define STUCK RFID_MS(6000)
/* After a USB stall a port delivers nothing and reports no error. Only a reopen cures that. */
#define FIRST_REOPEN RFID_MS(45000)
#define LATER_REOPEN RFID_MS(300000)
#define READ_SIZE 1024

#define ASLEEP "The system is going to sleep. Try again afterwards."

struct RfidLine {
    const RfidReaderContext *context;
    void (*settled)(gpointer data);
    gpointer data;
    RfidLineState state;
    GPtrArray *readers;
    RfidReader *speaker; /* The last reader that had a turn. It gets the bytes */
    gboolean is_asleep;

    RfidTty *tty;
    RfidSerialMode mode;
    gboolean is_opening, has_waited_for_cts;
    gint64 busy_since;
    gint64 read_at;
    gint64 reopen_at;
    GByteArray *last_output; /* Of readers that have stopped */
    gint64 open_until;
};

static RfidReader *reader_at(const RfidLine *line, guint index)
{
    return line->readers->pdata[index];
}

static RfidLink *link_at(const RfidLine *line, guint index)
{
    return rfid_reader_link(reader_at(line, index));
}

static RfidDriver *speaking_driver(const RfidLine *line)
{
    return line->speaker ? rfid_link_driver(rfid_reader_link(line->speaker)) : NULL;
}

static gboolean is_ready(const RfidLine *line)
{
    return !line->state.is_lost && rfid_tty_state(line->tty) == RFID_TTY_READY;
}

static gboolean is_free(const RfidLine *line)
{
    const RfidDriver *driver = speaking_driver(line);

    return !line->state.is_busy && (!driver || (!driver->busy && !driver->output->len));
}

static void wake(gpointer data)
{
    rfid_tty_wake_at(((RfidLine *)data)->tty, 0);
}

/* A reply may still come that belongs to no request, and any station could take it for its own. */
static void lose_step(RfidLine *line)
{
    for (guint i = 0; i < line->readers->len; i++)
        if (rfid_link_driver(link_at(line, i)))
            rfid_link_driver(link_at(line, i))->out_of_step = TRUE;
}

/* The port and its worker. */

/* To be called after each call that may give the port to its worker. */
static void note_if_busy(RfidLine *line, gint64 now)
{
    line->state.is_busy = rfid_tty_state(line->tty) == RFID_TTY_BUSY;
    line->busy_since = now;
}

static void open_port(RfidLine *line, gint64 now)
{
    line->mode = (RfidSerialMode){.baud = rfid_link_baud(rfid_reader_link(line->speaker))};
    line->is_opening = TRUE;
    line->state.no_flow_control = NULL;
    rfid_tty_open(line->tty, line->mode.baud);
    note_if_busy(line, now);
}

static void on_opened(RfidLine *line, gint64 now)
{
    const RfidSerialProblems *problems = rfid_tty_problems(line->tty);
    RfidLink *link = line->speaker ? rfid_reader_link(line->speaker) : NULL;

    line->is_opening = FALSE;
    line->state.is_lost = !line->state.is_open && !problems->fault_code;
    line->read_at = now;
    line->state.stale_until = now + BACKLOG_TIME;
    if (!link || rfid_link_is_closed(link) || line->state.is_lost)
        return;
    if (!line->state.is_open) {
        rfid_link_fail(link, now, problems->fault_code, problems->fault);
    } else if (rfid_link_wants_port(link)) {
        line->reopen_at = now + FIRST_REOPEN;
        rfid_link_connect(link, now);
    } else {
        rfid_reader_note_reopened(line->speaker, now);
    }
    rfid_reader_follow_link(line->speaker, now);
}

/* A listening reader loses nothing by waiting. Any other has tags or callers that cannot wait. */
static void on_stuck(RfidLine *line, gint64 now)
{
    line->state.is_stuck = TRUE;
    for (guint i = 0; i < line->readers->len; i++)
        if (rfid_link_is_up(link_at(line, i)) && !rfid_reader_is_listening(reader_at(line, i)))
            rfid_link_fail(link_at(line, i), now, "io-error", RFID_STUCK_PORT);
}

static void follow_worker(RfidLine *line, gint64 now)
{
    RfidLineState *state = &line->state;

    if (!state->is_busy)
        return;
    if (rfid_tty_state(line->tty) == RFID_TTY_BUSY) {
        if (!state->is_stuck && now - line->busy_since >= STUCK)
            on_stuck(line, now);
        return;
    }
    state->is_busy = state->is_stuck = FALSE;
    state->busy_total += now - line->busy_since;
    state->is_open = rfid_tty_state(line->tty) == RFID_TTY_READY;
    state->no_flow_control = rfid_tty_problems(line->tty)->no_flow_control;
    /* The last reader may have gone while the worker was failing to open the port. */
    if (!state->is_open && (!line->is_opening || !line->readers->len))
        line->settled(line->data);
    if (line->is_opening)
        on_opened(line, now);
}

/* At the driver's deadline, the bytes that the kernel held back are released. */
static void follow_mode(RfidLine *line, gint64 now)
{
    const RfidDriver *driver = speaking_driver(line);

    if (!is_ready(line))
        return;
    line->mode.last_byte = 0;
    if (driver) {
        line->mode.baud = driver->baud;
        line->mode.flow_control = driver->flow_control;
        /* Until the reader has answered, the diagnosis needs each byte when it comes. */
        if (rfid_link_is_up(rfid_reader_link(line->speaker)) &&
            now < rfid_link_deadline(rfid_reader_link(line->speaker)))
            line->mode.last_byte = rfid_driver_last_byte(driver);
    }
    rfid_tty_set_mode(line->tty, line->mode);
    note_if_busy(line, now);
}

/* Bytes. */

static void note_stall(RfidLine *line, gint64 now)
{
    line->state.stale_until = now + BACKLOG_TIME;
    for (guint i = 0; i < line->readers->len; i++) {
        rfid_status_log(rfid_reader_status(reader_at(line, i)), LOG_NOTICE,
                        "rfidd or the serial adapter stalled for %.1f s, so tags that were "
                        "presented during that time are ignored.",
                        (double)(now - line->read_at) / G_USEC_PER_SEC);
        rfid_link_note_stall(link_at(line, i), now);
        rfid_reader_distrust(reader_at(line, i));
    }
}

static void receive(RfidLine *line, gint64 now)
{
    guint8 bytes[READ_SIZE];

    if (now - line->read_at > STALL)
        note_stall(line, now);
    line->read_at = now;

    gssize len = rfid_tty_read(line->tty, bytes, sizeof bytes);
    line->state.is_lost = len < 0;
    if (len <= 0)
        return;
    line->reopen_at = now + FIRST_REOPEN;
    if (len == sizeof bytes && now <= line->state.stale_until)
        line->state.stale_until = now + BACKLOG_TIME;
    if (is_free(line) && line->readers->len > 1)
        lose_step(line);
    if (line->speaker) {
        rfid_reader_note_bytes(line->speaker, now, FALSE, bytes, len);
        rfid_link_receive(rfid_reader_link(line->speaker), now, bytes, len);
        rfid_reader_follow_link(line->speaker, now);
    }
}

static void write_all(RfidLine *line, gint64 now, GByteArray *output)
{
    if (line->speaker)
        rfid_reader_note_bytes(line->speaker, now, TRUE, output->data, output->len);
    line->state.is_lost = !rfid_tty_write(line->tty, output->data, output->len);
    g_byte_array_set_size(output, 0);
}

static void send_last_output(RfidLine *line, gint64 now)
{
    for (guint i = 0; i < line->readers->len; i++)
        rfid_link_take_last_output(link_at(line, i), line->last_output);
    if (line->last_output->len && is_ready(line)) {
        write_all(line, now, line->last_output);
        lose_step(line);
        line->open_until = now + DRAIN_TIME;
    }
}

static void transmit(RfidLine *line, gint64 now)
{
    RfidDriver *driver = speaking_driver(line);
    gboolean has_waited_for_cts = line->has_waited_for_cts;

    if (!is_ready(line))
        return;
    line->has_waited_for_cts = FALSE;
    if (driver && driver->wants_reopen) {
        driver->wants_reopen = FALSE;
        open_port(line, now);
    }
    if (!driver || !driver->output->len)
        return;
    follow_mode(line, now);
    /* A command that begins while CTS is already on might be cut off when CTS ends. */
    if (is_ready(line) && driver->flow_control && !has_waited_for_cts) {
        rfid_tty_wait_for_cts_off(line->tty);
        note_if_busy(line, now);
        line->has_waited_for_cts = line->state.is_busy;
    }
    if (is_ready(line))
        write_all(line, now, driver->output);
}

/* Turns. */

static gboolean has_reader_up(const RfidLine *line)
{
    for (guint i = 0; i < line->readers->len; i++)
        if (rfid_link_is_up(link_at(line, i)))
            return TRUE;
    return FALSE;
}

/* Each try gets a newly opened port, unless another station is using the port. */
static void connect_speaker(RfidLine *line, gint64 now)
{
    if (has_reader_up(line)) {
        rfid_link_connect(rfid_reader_link(line->speaker), now);
        rfid_reader_follow_link(line->speaker, now);
    } else {
        open_port(line, now);
    }
}

/* A turn is one request, so that a long operation on one station does not blind the others. */
static gboolean give_turn(RfidLine *line, gint64 now)
{
    RfidReader *last = line->speaker;
    guint at = 0;

    for (guint i = 0; i < line->readers->len; i++)
        if (rfid_link_take_lost_step(link_at(line, i)))
            lose_step(line);
    if (g_ptr_array_find(line->readers, last, &at))
        at++;
    for (guint i = 0; i < line->readers->len; i++) {
        line->speaker = reader_at(line, (at + i) % line->readers->len);
        if (!rfid_reader_take_turn(line->speaker, now))
            continue;
        if (rfid_link_wants_port(rfid_reader_link(line->speaker)))
            connect_speaker(line, now);
        return TRUE;
    }
    line->speaker = last;
    return FALSE;
}

static void reopen_if_silent(RfidLine *line, gint64 now)
{
    if (now < line->reopen_at || !is_ready(line) || line->readers->len != 1 || !line->speaker ||
        !rfid_reader_is_listening(line->speaker))
        return;
    line->reopen_at = now + LATER_REOPEN;
    open_port(line, now);
}

/* Readers that come and go. */

static void list_stations(RfidLine *line)
{
    line->state.reader_count = line->readers->len;
    memset(line->state.stations, 0, sizeof line->state.stations);
    for (guint i = 0; i < line->readers->len; i++)
        line->state.stations[rfid_reader_status(reader_at(line, i))->spec->station] = TRUE;
}

static void remove_reader(RfidLine *line, guint index)
{
    RfidReader *reader = g_ptr_array_steal_index(line->readers, index);

    if (rfid_link_take_lost_step(rfid_reader_link(reader)))
        lose_step(line);
    if (line->speaker == reader)
        line->speaker = NULL;
    list_stations(line);
    rfid_reader_free(reader);
    line->settled(line->data);
}

static void follow_readers(RfidLine *line)
{
    line->state.is_proven |= has_reader_up(line);
    for (guint i = line->readers->len; i-- > 0;) {
        RfidReader *reader = reader_at(line, i);

        if (line->state.is_lost)
            rfid_reader_unplug(reader);
        if (line->state.is_lost ||
            (rfid_reader_is_dismissed(reader) && rfid_reader_has_stopped(reader)))
            remove_reader(line, i);
        else
            rfid_reader_publish(reader);
    }
}

static void close_if_unused(RfidLine *line, gint64 now)
{
    if (rfid_tty_state(line->tty) != RFID_TTY_READY ||
        (now < line->open_until && !line->state.is_lost))
        return;
    for (guint i = 0; i < line->readers->len; i++)
        if (!rfid_reader_has_stopped(reader_at(line, i)))
            return;
    rfid_tty_close(line->tty);
    note_if_busy(line, now);
}

static gint64 next_run(const RfidLine *line, gint64 now)
{
    /* All lines use the same moments, so any number of idle lines wake the daemon twice a second.
     */
    gint64 next = rfid_line_is_open(line) ? now - now % HEARTBEAT + HEARTBEAT : RFID_NEVER;

    if (line->open_until > now)
        next = MIN(next, line->open_until);
    for (guint i = 0; i < line->readers->len; i++)
        next = MIN(next, rfid_reader_deadline(reader_at(line, i), is_free(line)));
    return next;
}

/* Reading comes before timeouts, because a reply that waited for us is not late. */
static void run(gpointer data)
{
    RfidLine *line = data;
    gint64 now = rfid_now();

    follow_worker(line, now);
    if (line->speaker && now >= rfid_link_deadline(rfid_reader_link(line->speaker)))
        follow_mode(line, now);
    if (is_ready(line))
        receive(line, now);
    for (guint i = 0; i < line->readers->len && !line->state.is_lost; i++)
        rfid_reader_tick(reader_at(line, i), now);
    send_last_output(line, now);
    do
        transmit(line, now);
    while (!line->state.is_lost && is_free(line) && give_turn(line, now));

    follow_readers(line);
    close_if_unused(line, now);
    reopen_if_silent(line, now);
    follow_mode(line, now);

    const RfidDriver *driver = speaking_driver(line);
    rfid_tty_ignore_input_until(line->tty,
                                driver ? driver->quiet_until + line->state.busy_total : 0);
    rfid_tty_wake_at(line->tty, next_run(line, now));
}

RfidLine *rfid_line_new(const char *device, const RfidReaderContext *context,
                        void (*settled)(gpointer data), gpointer data)
{
    RfidLine *line = g_new0(RfidLine, 1);

    line->tty = rfid_tty_new(device, run, line);
    line->context = context;
    line->settled = settled;
    line->data = data;
    line->readers = g_ptr_array_new();
    line->last_output = g_byte_array_new();
    return line;
}

void rfid_line_free(RfidLine *line)
{
    rfid_tty_free(line->tty);
    g_ptr_array_unref(line->readers);
    g_byte_array_unref(line->last_output);
    g_free(line);
}

RfidReader *rfid_line_add(RfidLine *line, const RfidSpec *spec, RfidProfile *profile)
{
    RfidReader *reader = rfid_reader_new(line->context, spec, profile, &line->state, wake, line);

    g_ptr_array_add(line->readers, reader);
    list_stations(line);
    if (line->is_asleep)
        rfid_reader_suspend(reader, ASLEEP);
    wake(line);
    return reader;
}

void rfid_line_dismiss(RfidLine *line, RfidReader *reader, const char *why)
{
    rfid_reader_dismiss(reader, why);
    wake(line);
}

void rfid_line_set_asleep(RfidLine *line, gboolean asleep)
{
    if (asleep == line->is_asleep)
        return;
    line->is_asleep = asleep;
    for (guint i = 0; i < line->readers->len; i++)
        if (asleep)
            rfid_reader_suspend(reader_at(line, i), ASLEEP);
        else
            rfid_reader_resume(reader_at(line, i));
    wake(line);
}

const GPtrArray *rfid_line_readers(const RfidLine *line)
{
    return line->readers;
}

gboolean rfid_line_is_open(const RfidLine *line)
{
    return rfid_tty_state(line->tty) != RFID_TTY_CLOSED;
}

gboolean rfid_line_is_lost(const RfidLine *line)
{
    return line->state.is_lost;
}
