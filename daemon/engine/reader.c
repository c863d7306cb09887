/* A reader whose device is present. It owns a link, a presence and a queue, and connects them. */
#include "daemon/engine/reader.h"

#include "daemon/engine/scheduler.h"
#include "daemon/system/clock.h"
#include "protocols/auto.h"

#define LONGEST_LOOK RFID_MS(2000)
/* A tag that lies on a reader that repeats promptly is read within this time after the port opens.
 */
#define FIRST_REPEAT RFID_MS(200)
/* A streaming driver that waits this long is only counting misses. */
#define IDLE_WAIT RFID_MS(490)
#define ALL_TYPES G_MAXUINT

struct RfidReader {
    const RfidReaderContext *context;
    const RfidLineState *line;
    void (*wake)(gpointer data);
    gpointer wake_data;

    RfidSpec *spec;
    RfidReaderStatus status;
    RfidLink *link;
    RfidPresence presence;
    RfidQueue *queue;
    RfidScheduler *scheduler;
    RfidTranscript *transcript;

    const RfidDriverClass *identified_as;
    gboolean is_dismissed;
};

void rfid_reader_publish(RfidReader *reader)
{
    RfidReaderStatus *status = &reader->status;

    if (!reader->is_dismissed && !reader->line->is_lost)
        rfid_status_follow_state(status, reader->link, reader->line);
    if (status->has_changed) {
        reader->context->listener->changed(reader->context->data, reader);
        rfid_transcript_note_change(reader->transcript);
    }
    status->has_changed = FALSE;
}

/* Tags. */

static void log_tag(RfidReader *reader, const RfidTag *tag, const char *what)
{
    g_autofree char *id = rfid_tag_format_id(tag);

    rfid_status_log(&reader->status, LOG_DEBUG, "%s %s: %s", rfid_tag_type_name(tag->type), id,
                    what);
}

static void end_look(RfidReader *reader)
{
    reader->status.look_until = 0;
    reader->status.has_looked = TRUE;
}

static void on_arrived(gpointer data, const RfidTag *tag, gboolean initial, gint64 time)
{
    RfidReader *reader = data;

    reader->status.has_changed |= !reader->status.has_given_tag;
    reader->status.has_given_tag = TRUE;
    end_look(reader);
    rfid_reader_publish(reader);
    reader->context->listener->tag_arrived(reader->context->data, reader, tag, initial, time);
    if (tag->type)
        log_tag(reader, tag, initial ? "found" : "arrived");
}

static void on_resized(gpointer data, const RfidTag *tag)
{
    RfidReader *reader = data;

    reader->context->listener->tag_resized(reader->context->data, reader, tag);
}

static void on_left(gpointer data, const RfidTag *tag, const char *reason)
{
    RfidReader *reader = data;

    if (!tag->type)
        return;
    rfid_reader_publish(reader);
    reader->context->listener->tag_left(reader->context->data, reader, tag, reason);
    log_tag(reader, tag, reason);
    rfid_queue_fail_tag(reader->queue, tag);
}

static void take_sighting(RfidReader *reader, const RfidEvent *event)
{
    /* However late we hear of it, the tag has left. */
    if (event->kind == RFID_EVENT_LEFT)
        rfid_presence_left(&reader->presence, event->channel);
    if (!reader->status.is_enabled || event->time <= reader->line->stale_until)
        return;
    if (event->kind == RFID_EVENT_SEEN &&
        (!event->tag.type || event->tag.type & reader->status.types)) {
        rfid_presence_seen(&reader->presence, event->channel, &event->tag, event->time);
        return;
    }

    guint missed = event->kind == RFID_EVENT_MISSED ? event->missed : 1U << event->channel;
    for (guint channel = 0; channel < RFID_MAX_CHANNELS; channel++)
        if (missed & 1U << channel)
            rfid_presence_missed(&reader->presence, channel, event->time);
}

static gint64 look_deadline(const RfidReader *reader)
{
    if (!reader->status.look_until)
        return RFID_NEVER;
    if (rfid_presence_has_verdict(&reader->presence))
        return MIN(reader->status.look_until, reader->line->stale_until + 1);
    return reader->status.look_until;
}

static gint64 presence_deadline(const RfidReader *reader)
{
    if (!rfid_link_is_up(reader->link) || rfid_scheduler_is_blind(reader->scheduler))
        return RFID_NEVER;
    return MIN(rfid_presence_deadline(&reader->presence), look_deadline(reader));
}

void rfid_reader_distrust(RfidReader *reader)
{
    gint64 now = rfid_now();
    gint64 longest = MAX(LONGEST_LOOK, rfid_driver_slowest_repeat(reader->status.klass));

    rfid_presence_distrust(&reader->presence, now);
    reader->status.look_until = reader->status.is_enabled ? now + longest : 0;
}

void rfid_reader_note_reopened(RfidReader *reader, gint64 now)
{
    gboolean is_slow = reader->status.klass->may_repeat_slowly;

    rfid_presence_distrust_until(&reader->presence,
                                 now + (is_slow ? RFID_SLOW_REPEAT : FIRST_REPEAT));
}

void rfid_reader_remove_tag(RfidReader *reader, const RfidTag *tag, const char *reason)
{
    rfid_presence_drop(&reader->presence, tag->type, reason);
}

/* The reader is not ready until it has seen a tag or an empty field. */
static void start_looking(RfidReader *reader)
{
    reader->status.has_looked = FALSE;
    rfid_scheduler_renew_field(reader->scheduler);
    rfid_reader_distrust(reader);
}

/* The link. */

static void follow_types(RfidReader *reader)
{
    if (!rfid_status_follow_types(&reader->status, reader->link))
        return;
    rfid_link_set_types(reader->link, reader->status.types);
    rfid_presence_drop(&reader->presence, ~reader->status.types, "types-changed");
    rfid_reader_distrust(reader);
}

/* A reader that takes commands is found again by asking, so only the others are remembered. */
static void remember_driver(RfidReader *reader)
{
    const RfidDriverClass *klass = reader->status.klass;
    const RfidDriverClass *found = klass->is_read_only ? klass : NULL;

    if (reader->spec->klass != &rfid_driver_auto || reader->is_dismissed ||
        found == reader->status.profile->found)
        return;
    reader->status.profile->found = found;
    rfid_reader_save_profile(reader, NULL, NULL);
}

static void follow_driver(RfidReader *reader)
{
    rfid_status_follow_driver(&reader->status, reader->link);
    if (!rfid_link_is_up(reader->link))
        return;
    reader->presence.klass = reader->status.klass;
    remember_driver(reader);
    follow_types(reader);

    RfidDriver *driver = rfid_link_driver(reader->link);
    if (driver->notes_changed)
        rfid_store_save(reader->context->store, NULL, NULL);
    driver->notes_changed = FALSE;
    if (driver->trouble == RFID_TROUBLE_ANTENNA) {
        rfid_presence_drop(&reader->presence, ALL_TYPES, "fault");
        rfid_reader_distrust(reader);
    }
}

static void on_came_up(RfidReader *reader, gboolean field_was_empty)
{
    gboolean is_first = reader->identified_as != rfid_link_class(reader->link);

    reader->identified_as = rfid_link_class(reader->link);
    if (reader->identified_as->is_read_only)
        rfid_transcript_forget_identification(reader->transcript);
    rfid_scheduler_note_connected(reader->scheduler);
    follow_driver(reader);
    rfid_link_set_types(reader->link, reader->status.types);
    start_looking(reader);
    if (field_was_empty)
        rfid_presence_trust(&reader->presence);
    if (reader->context->identified)
        reader->context->identified(reader, is_first);
}

static void on_went_down(RfidReader *reader)
{
    const char *message;

    if (!rfid_link_fault(reader->link, &message))
        message = "Another kind of reader is on the port now. Try again.";

    g_autoptr(GError) why = g_error_new_literal(RFID_ERROR, RFID_ERROR_READER_LOST, message);
    rfid_scheduler_abort(reader->scheduler, why, FALSE);
    rfid_presence_drop(&reader->presence, ALL_TYPES, "fault");
}

void rfid_reader_follow_link(RfidReader *reader, gint64 now)
{
    RfidLinkEvent event;

    follow_driver(reader);
    while (rfid_link_next_event(reader->link, now, &event)) {
        if (event.kind == RFID_LINK_CAME_UP)
            on_came_up(reader, event.field_was_empty);
        else if (event.kind == RFID_LINK_WENT_DOWN)
            on_went_down(reader);
        else if (event.kind == RFID_LINK_RESULT)
            rfid_scheduler_take_result(reader->scheduler, now, &event.driver.result);
        else
            take_sighting(reader, &event.driver);
    }
}

/* Switching the field on is the last step that a replay needs before it can be polled. */
static gboolean is_being_identified(const RfidReader *reader)
{
    const RfidDriver *driver = rfid_link_driver(reader->link);

    return !rfid_link_is_up(reader->link) ||
           (!reader->status.has_looked && driver->request.kind == RFID_REQUEST_FIELD &&
            !driver->klass->is_read_only);
}

void rfid_reader_note_bytes(RfidReader *reader, gint64 now, gboolean from_host, const guint8 *bytes,
                            gsize len)
{
    RfidTransfer transfer = {now, from_host, rfid_link_baud(reader->link), bytes, len};

    rfid_transcript_add(reader->transcript, &transfer, is_being_identified(reader));
    if (from_host)
        rfid_link_note_sent(reader->link, bytes, len);
}

/* Operations. */

static void answer(gpointer data, RfidOp *op)
{
    RfidReader *reader = data;

    rfid_store_cancel(reader->context->store, op);
    if (op->klass->ending)
        op->klass->ending(op);
    /* A caller that has its answer must find the properties up to date. */
    rfid_reader_publish(reader);
    rfid_op_answer(op);
}

void rfid_reader_submit(RfidReader *reader, RfidOp *op)
{
    GError *error = NULL;

    op->reader = reader;
    if (rfid_scheduler_check(reader->scheduler, op, &error)) {
        rfid_queue_push(reader->queue, op);
        reader->wake(reader->wake_data);
    } else {
        rfid_op_take_error(op, error);
        answer(reader, op);
    }
}

void rfid_reader_apply_profile(RfidReader *reader)
{
    RfidReaderStatus *status = &reader->status;

    status->has_changed = TRUE;
    if (status->is_enabled == status->profile->disabled) {
        status->is_enabled = !status->is_enabled;
        rfid_presence_drop(&reader->presence, ALL_TYPES, "disabled");
        start_looking(reader);
    }
    follow_types(reader);
}

static void on_saved(const GError *error, gpointer data)
{
    RfidOp *op = data;

    if (op->has_ended)
        return;
    g_clear_error(&op->save_error);
    op->save_error = error ? g_error_copy(error) : NULL;
    op->reader->wake(op->reader->wake_data);
    op->then(op);
}

void rfid_reader_save_profile(RfidReader *reader, RfidOp *op, RfidOpStep then)
{
    if (op)
        op->then = then;
    rfid_store_save(reader->context->store, op ? on_saved : NULL, op);
}

void rfid_reader_set_fault(RfidReader *reader, const char *code, const char *message)
{
    reader->status.op_fault_code = code;
    g_free(reader->status.op_fault);
    reader->status.op_fault = g_strdup(message);
}

/* Stopping. */

static void close_link(RfidReader *reader, const GError *why, const char *removal_reason)
{
    rfid_link_close(reader->link);
    rfid_scheduler_abort(reader->scheduler, why, TRUE);
    rfid_presence_drop(&reader->presence, ALL_TYPES, removal_reason);
}

gboolean rfid_reader_has_stopped(const RfidReader *reader)
{
    return rfid_scheduler_stop_reason(reader->scheduler) && rfid_link_is_closed(reader->link) &&
           !rfid_queue_running(reader->queue);
}

static gint64 close_time(const RfidReader *reader)
{
    if (!rfid_scheduler_stop_reason(reader->scheduler) || rfid_reader_has_stopped(reader))
        return RFID_NEVER;
    return rfid_scheduler_stop_time(reader->scheduler);
}

void rfid_reader_suspend(RfidReader *reader, const char *why)
{
    rfid_scheduler_stop(reader->scheduler, why, rfid_now());
}

void rfid_reader_resume(RfidReader *reader)
{
    if (reader->is_dismissed)
        return;
    rfid_scheduler_resume(reader->scheduler);
    rfid_link_restart(reader->link, rfid_now());
}

void rfid_reader_dismiss(RfidReader *reader, const char *why)
{
    reader->is_dismissed = TRUE;
    rfid_reader_suspend(reader, why);
}

void rfid_reader_unplug(RfidReader *reader)
{
    g_autoptr(GError) why =
        g_error_new(RFID_ERROR, RFID_ERROR_READER_LOST,
                    "The reader %s was unplugged. Plug it in again.", reader->spec->name);

    close_link(reader, why, "reader-lost");
}

/* Turns and time. */

gboolean rfid_reader_take_turn(RfidReader *reader, gint64 now)
{
    gboolean was_up = rfid_link_is_up(reader->link);
    gboolean has_taken = was_up ? rfid_scheduler_take_turn(reader->scheduler, now)
                                : !rfid_scheduler_stop_reason(reader->scheduler) &&
                                      rfid_link_retry(reader->link, now);

    if (has_taken && !was_up)
        rfid_transcript_forget_identification(reader->transcript);
    if (has_taken)
        rfid_reader_follow_link(reader, now);
    return has_taken;
}

void rfid_reader_tick(RfidReader *reader, gint64 now)
{
    rfid_link_tick(reader->link, now);
    rfid_reader_follow_link(reader, now);
    if (now >= rfid_link_diagnosis_deadline(reader->link)) {
        rfid_link_diagnose(reader->link, now);
        rfid_reader_follow_link(reader, now);
    }
    if (now >= close_time(reader))
        close_link(reader, rfid_scheduler_stop_reason(reader->scheduler),
                   reader->is_dismissed ? "reader-lost" : "suspend");
    if (now >= presence_deadline(reader)) {
        rfid_presence_tick(&reader->presence, now);
        if (now >= look_deadline(reader))
            end_look(reader);
    }
    rfid_scheduler_tick(reader->scheduler, now);
}

gboolean rfid_reader_is_listening(const RfidReader *reader)
{
    const RfidDriver *driver = rfid_link_driver(reader->link);

    if (!driver || driver->output->len || driver->klass->scan_period_ms)
        return FALSE;
    if (!rfid_link_is_up(reader->link))
        return !driver->busy;
    /* A reader that announces a tag once is silent while that tag is held, too. */
    return rfid_scheduler_is_idle(reader->scheduler) &&
           (rfid_driver_announces(driver->klass) || !rfid_presence_has_anything(&reader->presence));
}

/* Such a wait needs no wake-up of its own, and ends at the line's next heartbeat. */
static gboolean is_only_counting_misses(const RfidReader *reader)
{
    const RfidDriver *driver = rfid_link_driver(reader->link);

    return rfid_link_is_up(reader->link) && rfid_reader_is_listening(reader) &&
           driver->deadline - driver->now >= IDLE_WAIT && rfid_presence_is_idle(&reader->presence);
}

gint64 rfid_reader_deadline(const RfidReader *reader, gboolean line_is_free)
{
    gint64 deadline = MIN(close_time(reader), presence_deadline(reader));

    deadline = MIN(deadline, rfid_queue_deadline(reader->queue));
    deadline = MIN(deadline, rfid_link_diagnosis_deadline(reader->link));
    if (!is_only_counting_misses(reader))
        deadline = MIN(deadline, rfid_link_deadline(reader->link));
    if (line_is_free && rfid_link_is_up(reader->link))
        deadline = MIN(deadline, rfid_scheduler_next_turn(reader->scheduler));
    else if (line_is_free && !rfid_scheduler_stop_reason(reader->scheduler))
        deadline = MIN(deadline, rfid_link_retry_at(reader->link));
    return deadline;
}

RfidReader *rfid_reader_new(const RfidReaderContext *context, const RfidSpec *spec,
                            RfidProfile *profile, const RfidLineState *line,
                            void (*wake)(gpointer data), gpointer data)
{
    static const RfidPresenceListener listener = {on_arrived, on_resized, on_left};
    RfidReader *reader = g_new(RfidReader, 1);

    *reader = (RfidReader){.context = context, .line = line, .wake = wake, .wake_data = data};
    reader->spec = rfid_spec_copy(spec);
    rfid_status_init(&reader->status, reader->spec, profile);
    reader->status.on_session_bus = context->on_session_bus;
    reader->transcript = rfid_transcript_new();
    reader->link = rfid_link_new(reader->spec, profile, line, rfid_now());
    rfid_link_set_types(reader->link, reader->status.types);
    reader->presence = (RfidPresence){.listener = &listener,
                                      .data = reader,
                                      .klass = spec->klass,
                                      .confirm = spec->confirm,
                                      .removal = RFID_MS(spec->removal_ms)};
    rfid_presence_distrust(&reader->presence, rfid_now());
    reader->queue = rfid_queue_new(answer, reader);
    reader->scheduler =
        rfid_scheduler_new(&reader->status, line, reader->link, &reader->presence, reader->queue);
    context->listener->added(context->data, reader);
    return reader;
}

void rfid_reader_free(RfidReader *reader)
{
    reader->context->listener->removed(reader->context->data, reader);
    rfid_transcript_free(reader->transcript);
    rfid_scheduler_free(reader->scheduler);
    rfid_queue_free(reader->queue);
    rfid_link_free(reader->link);
    rfid_status_clear(&reader->status);
    rfid_spec_free(reader->spec);
    g_free(reader);
}

const RfidReaderStatus *rfid_reader_status(const RfidReader *reader)
{
    return &reader->status;
}

RfidLink *rfid_reader_link(const RfidReader *reader)
{
    return reader->link;
}

RfidTranscript *rfid_reader_transcript(const RfidReader *reader)
{
    return reader->transcript;
}

RfidQueue *rfid_reader_queue(const RfidReader *reader)
{
    return reader->queue;
}

gboolean rfid_reader_is_dismissed(const RfidReader *reader)
{
    return reader->is_dismissed;
}
