/* A reader's link: opening the port, identifying, noticing that it is lost, and winding down. */
#include "daemon/clock.h"
#include "daemon/engine/reader-private.h"
#include "daemon/ops/settings.h"
#include "protocols/auto.h"

#define SILENCES_UNTIL_FAULT 3
#define LOSSES_UNTIL_FAULT 8
#define PROMPT_SCAN RFID_MS(700)
/* After so long, a reader that was prompt may have been set to be slow. */
#define LONG_OUTAGE RFID_MS(300000)
#define FIRST_MINUTE RFID_MS(60000)
/* The daemon is to be gone 2 s after it is told to stop. */
#define WIND_DOWN_TIME RFID_MS(1500)
/* Longer than any reader takes to repeat a tag, twice over. */
#define EMPTY_SILENCE RFID_MS(800)
#define ONE_PRESENTATION RFID_MS(500)
/* A streaming driver that waits this long is only counting misses. */
#define IDLE_WAIT RFID_MS(490)

static gboolean is_probing(const RfidReader *reader)
{
    return reader->status.klass == &rfid_driver_auto;
}

static gint64 back_off(const RfidReader *reader, gint64 now)
{
    gboolean is_recent = now - reader->down_since < FIRST_MINUTE;

    /* Each try on a shared line keeps the other stations waiting for a timeout. */
    if (rfid_line_is_proven(reader->line) && rfid_line_readers(reader->line)->len > 1)
        return reader->attempts ? RFID_MS(2000) : RFID_MS(250);
    if (is_probing(reader) || !rfid_line_is_open(reader->line))
        return is_recent ? RFID_MS(1000) : RFID_MS(5000);
    return is_recent ? RFID_MS(250) : RFID_MS(500);
}

static void set_link_fault(RfidReader *reader, const char *code, const char *message)
{
    reader->link_fault_code = code;
    g_free(reader->link_fault);
    reader->link_fault = g_strdup(message);
}

static void go_down(RfidReader *reader, gint64 now, const char *code, const char *message)
{
    g_autoptr(GError) why = g_error_new_literal(RFID_ERROR, RFID_ERROR_READER_LOST, message);

    if (reader->phase == RFID_LINK_UP) {
        reader->down_since = now;
        reader->attempts = 0;
    }
    /* The time spent waiting for an answer was a pause already, where it cost no one else. */
    gboolean has_paused = reader->phase != RFID_LINK_DOWN && !is_probing(reader) &&
                          rfid_line_readers(reader->line)->len == 1;
    reader->retry_at = (has_paused ? reader->asked_at : now) + back_off(reader, now);
    reader->phase = RFID_LINK_DOWN;
    set_link_fault(reader, code, message);
    /* Its listeners go on waiting for the first frame of a read-only reader. */
    if (!is_probing(reader))
        g_clear_pointer(&reader->driver, rfid_driver_free);
    rfid_work_abort(reader, why, FALSE);
    rfid_presence_drop(&reader->presence, G_MAXUINT, "fault");
}

static void give_up(RfidReader *reader, gint64 now, const RfidResult *result)
{
    const RfidDriverClass *klass = reader->status.klass;
    g_autofree char *message = NULL;

    if (result->other)
        message = g_strdup_printf("The reader on %s is no %s: it answers as a %s. Use the driver "
                                  "%s or auto.",
                                  reader->spec->device, klass->title, result->other->title,
                                  result->other->name);
    else if (is_probing(reader))
        message = g_strdup_printf("No reader has shown itself on %s yet. %s", reader->spec->device,
                                  klass->silence_hint);
    else
        message = g_strdup_printf("The %s on %s does not answer. %s", klass->title,
                                  reader->spec->device, klass->silence_hint);
    go_down(reader, now, result->bad_checksum ? "bad-checksum" : "no-answer", message);
}

/* Only the configuration changes an RWD QT's mode unasked, and only once for each plug-in. */
static void store_configured_types(RfidReader *reader)
{
    RfidTagTypes types = reader->spec->types;

    if (!reader->status.klass->check_types || !types ||
        reader->status.record->types_override_config ||
        (reader->had_types_stored && types & ~reader->driver->visible))
        return;
    reader->had_types_stored = TRUE;
    rfid_reader_submit(reader, rfid_op_configured_types(types));
}

static void come_up(RfidReader *reader, gint64 now)
{
    reader->phase = RFID_LINK_UP;
    reader->was_identified = TRUE;
    reader->needed_patience = reader->driver->result.may_be_slow;
    reader->silences = reader->losses = 0;
    reader->scans_since_op = G_MAXUINT;
    set_link_fault(reader, NULL, NULL);
    rfid_reader_follow_driver(reader);
    rfid_reader_start_looking(reader);
    store_configured_types(reader);
}

static void become(RfidReader *reader, gint64 now)
{
    RfidDriver *successor = rfid_driver_take_successor(reader->driver);
    gboolean was_heard = successor->request.probing;

    rfid_driver_free(reader->driver);
    reader->driver = successor;
    come_up(reader, now);
    /* The silence before its first frame was the field being empty. */
    if (was_heard && reader->silence_ended_at && now - reader->silence_ended_at < ONE_PRESENTATION)
        reader->presence.initial = FALSE;
}

static void take_result(RfidReader *reader, gint64 now, const RfidResult *result)
{
    if (result->outcome == RFID_LOST && rfid_line_readers(reader->line)->len > 1)
        rfid_line_lose_step(reader->line);
    if (reader->phase == RFID_LINK_IDENTIFYING) {
        if (result->outcome == RFID_OK)
            come_up(reader, now);
        else
            give_up(reader, now, result);
        return;
    }

    /* The try that found it may have been a patient one by chance. */
    if (reader->driver->request.kind == RFID_REQUEST_SCAN && result->outcome == RFID_OK &&
        now - reader->asked_at < PROMPT_SCAN)
        reader->needed_patience = FALSE;
    if (result->answered)
        reader->silences = 0;
    if (result->outcome == RFID_LOST) {
        reader->silences += !result->answered;
        reader->losses++;
    } else if (result->answered) {
        reader->losses = 0;
    }
    if (reader->silences >= SILENCES_UNTIL_FAULT || reader->losses >= LOSSES_UNTIL_FAULT)
        give_up(reader, now, result);
    else
        rfid_work_take_result(reader, now, result);
}

static void take_events(RfidReader *reader, gint64 now)
{
    RfidEvent event;

    if (reader->phase == RFID_LINK_UP)
        rfid_reader_follow_driver(reader);
    while (reader->driver && rfid_driver_next_event(reader->driver, &event)) {
        if (event.kind == RFID_EVENT_BECOME)
            become(reader, now);
        else if (event.kind == RFID_EVENT_DONE)
            take_result(reader, now, &event.result);
        else if (reader->phase == RFID_LINK_UP)
            rfid_reader_take_sighting(reader, &event);
    }
}

void rfid_link_submit(RfidReader *reader, gint64 now, const RfidRequest *request)
{
    if (reader->spec->station)
        rfid_line_describe_stations(reader->line, reader, &reader->driver->settings);
    reader->asked_at = now;
    rfid_driver_submit(reader->driver, now, request);
    take_events(reader, now);
}

static RfidDriver *make_driver(RfidReader *reader)
{
    const RfidDriverClass *klass = reader->status.klass;
    RfidDriverSettings settings = {.types = reader->status.types,
                                   .station = reader->spec->station,
                                   .switched_off = reader->spec->switched_off,
                                   .notes = &reader->status.record->notes};

    rfid_line_describe_stations(reader->line, reader, &settings);
    /* A station number may be another reader's command to write. */
    if (settings.station && !rfid_line_is_proven(reader->line))
        return rfid_auto_new_ruling_out(klass, &settings);
    return rfid_driver_new(klass, &settings);
}

/* A patient try takes seconds, in which a reader at factory settings would wait for us. */
static gboolean should_be_patient(const RfidReader *reader)
{
    if (reader->needed_patience)
        return TRUE;
    if (reader->was_identified && !is_probing(reader))
        return rfid_now() - reader->down_since > LONG_OUTAGE && reader->attempts % 64 == 62;
    return reader->attempts % 4 == 2;
}

static gboolean identify(RfidReader *reader, gint64 now)
{
    g_autofree char *message = NULL;
    const char *code;

    /* After so long, another kind of reader may have been wired to the port. */
    if (now - reader->down_since > FIRST_MINUTE && reader->status.klass != reader->spec->klass) {
        reader->status.klass = reader->spec->klass;
        reader->status_changed = TRUE;
    }
    if (!reader->driver) {
        if (!rfid_line_connect(reader->line, reader, &code, &message)) {
            if (code)
                go_down(reader, now, code, message);
            return FALSE;
        }
        reader->driver = make_driver(reader);
        reader->heard_at = now;
        reader->silence_ended_at = 0;
    }

    RfidRequest request = {.kind = RFID_REQUEST_IDENTIFY,
                           .patient = should_be_patient(reader),
                           .vouched = rfid_line_is_proven(reader->line)};
    reader->attempts++;
    reader->phase = RFID_LINK_IDENTIFYING;
    rfid_link_submit(reader, now, &request);
    return TRUE;
}

gboolean rfid_link_take_turn(RfidReader *reader, gint64 now)
{
    if (reader->phase == RFID_LINK_UP)
        return rfid_work_take_turn(reader, now);
    return !reader->winding_down && now >= reader->retry_at && identify(reader, now);
}

void rfid_link_receive(RfidReader *reader, gint64 now, const guint8 *bytes, gsize len)
{
    if (now - reader->heard_at >= EMPTY_SILENCE)
        reader->silence_ended_at = now;
    reader->heard_at = now;
    rfid_driver_feed(reader->driver, now, bytes, len);
    take_events(reader, now);
}

void rfid_link_stalled(RfidReader *reader, gint64 now, gint64 duration)
{
    rfid_reader_log(reader, LOG_NOTICE,
                    "rfidd was held up for %.1f s, so tags shown meanwhile are ignored.",
                    (double)duration / G_USEC_PER_SEC);
    reader->heard_at = now;
    reader->silence_ended_at = 0;
    rfid_reader_distrust(reader);
}

void rfid_link_drop(RfidReader *reader, const GError *why, const char *reason)
{
    reader->phase = RFID_LINK_DOWN;
    g_clear_pointer(&reader->driver, rfid_driver_free);
    rfid_work_abort(reader, why, TRUE);
    rfid_presence_drop(&reader->presence, G_MAXUINT, reason);
}

static gint64 wind_down_time(const RfidReader *reader)
{
    if (!reader->winding_down || rfid_link_is_at_rest(reader))
        return RFID_NEVER;
    return reader->op && reader->op->must_complete ? reader->wind_down_by : 0;
}

static void come_to_rest(RfidReader *reader)
{
    if (reader->driver) {
        if (reader->driver->busy)
            rfid_line_lose_step(reader->line);
        g_byte_array_set_size(reader->driver->output, 0);
        rfid_driver_park(reader->driver);
        rfid_line_send_farewell(reader->line, reader->driver);
    }
    rfid_link_drop(reader, reader->winding_down, reader->is_dismissed ? "reader-lost" : "suspend");
}

void rfid_link_tick(RfidReader *reader, gint64 now)
{
    if (reader->driver && now >= reader->driver->deadline) {
        rfid_driver_tick(reader->driver, now);
        take_events(reader, now);
    }
    if (now >= wind_down_time(reader))
        come_to_rest(reader);
    rfid_reader_tick_presence(reader, now);
    rfid_work_tick(reader, now);
}

/* Such a wait can end at the line's heartbeat, and needs no wake-up of its own. */
static gboolean is_only_listening(const RfidReader *reader)
{
    const RfidDriver *driver = reader->driver;

    return reader->phase == RFID_LINK_UP && !driver->klass->scan_period_ms &&
           driver->deadline - driver->now >= IDLE_WAIT && rfid_work_is_idle(reader) &&
           rfid_presence_is_idle(&reader->presence);
}

gint64 rfid_link_deadline(const RfidReader *reader, gboolean line_is_free)
{
    gint64 deadline = MIN(wind_down_time(reader), rfid_reader_presence_deadline(reader));

    deadline = MIN(deadline, rfid_queue_deadline(&reader->queue));
    if (reader->driver && !is_only_listening(reader))
        deadline = MIN(deadline, reader->driver->deadline);
    if (line_is_free && reader->phase == RFID_LINK_UP)
        deadline = MIN(deadline, rfid_work_next_turn(reader));
    else if (line_is_free && !reader->winding_down)
        deadline = MIN(deadline, reader->retry_at);
    return deadline;
}

void rfid_link_wind_down(RfidReader *reader, const char *why)
{
    if (reader->winding_down)
        return;
    reader->winding_down = g_error_new_literal(RFID_ERROR, RFID_ERROR_READER_LOST, why);
    reader->wind_down_by = rfid_now() + WIND_DOWN_TIME;
    rfid_queue_fail_all(&reader->queue, reader->winding_down);
    if (reader->op)
        rfid_op_stop(reader->op, reader->winding_down);
}

void rfid_link_resume(RfidReader *reader)
{
    if (reader->is_dismissed)
        return;
    g_clear_error(&reader->winding_down);
    reader->down_since = reader->retry_at = rfid_now();
    reader->attempts = 0;
}

gboolean rfid_link_is_at_rest(const RfidReader *reader)
{
    return reader->winding_down && !reader->driver && !reader->op;
}
