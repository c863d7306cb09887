/* Chooses a reader's next request: a step of an operation, or a scan before, between or after. */
#include "daemon/engine/scheduler.h"

#include "protocols/auto.h"

/* Enough to settle an arrival or a removal. A flickering tag must not starve the clients. */
#define MOST_SCANS_BETWEEN_OPS 8
/* In a longer pause some readers go to sleep, and the next read or operation has to wait. */
#define SCAN_WITH_TAG RFID_MS(10)
#define CHECK_WHILE_DISABLED RFID_MS(3000)
/* The daemon must be gone 2 s after it is told to stop. */
#define LONGEST_STOP RFID_MS(1500)

struct RfidScheduler {
    const RfidReaderStatus *status;
    const RfidLineState *line;
    RfidLink *link;
    RfidPresence *presence;
    RfidQueue *queue;

    gboolean request_is_ops; /* The request under way is the running operation's */
    gint64 blind_since;      /* When the running operation took over the reader, or 0 */
    gboolean owes_finish, owes_field;
    guint scans_since_op;
    gint64 next_scan_at;
    GError *stop_reason;
    gint64 stop_by;
};

RfidScheduler *rfid_scheduler_new(const RfidReaderStatus *status, const RfidLineState *line,
                                  RfidLink *link, RfidPresence *presence, RfidQueue *queue)
{
    RfidScheduler *self = g_new(RfidScheduler, 1);

    *self = (RfidScheduler){
        .status = status, .line = line, .link = link, .presence = presence, .queue = queue};
    return self;
}

void rfid_scheduler_free(RfidScheduler *self)
{
    g_clear_error(&self->stop_reason);
    g_free(self);
}

static RfidOp *running(const RfidScheduler *self)
{
    return rfid_queue_running(self->queue);
}

/* While auto is probing, the capabilities are not known. They are checked again at the start. */
static gboolean check_driver(const RfidScheduler *self, const RfidOp *op, GError **error)
{
    const RfidDriverClass *klass = self->status->klass;

    return klass == &rfid_driver_auto || rfid_op_check_driver(op->klass, klass, error);
}

gboolean rfid_scheduler_check(const RfidScheduler *self, const RfidOp *op, GError **error)
{
    const char *fault;

    if (!check_driver(self, op, error))
        return FALSE;
    if (self->stop_reason)
        return rfid_fail(error, RFID_ERROR_READER_LOST, "%s", self->stop_reason->message);
    if (rfid_link_fault(self->link, &fault) && !op->works_offline)
        return rfid_fail(error, RFID_ERROR_READER_LOST, "%s", fault);
    return TRUE;
}

static void begin(RfidScheduler *self, RfidOp *op, gint64 now)
{
    GError *error = NULL;

    self->blind_since = now;
    if (check_driver(self, op, &error))
        op->klass->begin(op);
    else
        rfid_op_take_error(op, error);
}

static void resume_scanning(RfidScheduler *self, gint64 now)
{
    if (!self->blind_since)
        return;
    rfid_presence_excuse(self->presence, self->blind_since, now);
    self->blind_since = 0;
    self->scans_since_op = 0;
    self->next_scan_at = now;
}

static void finish_if_ended(RfidScheduler *self)
{
    const RfidOp *op = running(self);

    if (!op || !op->has_ended)
        return;
    if (rfid_link_is_up(self->link) &&
        (self->blind_since || (op->awaits_look && !op->error && self->status->look_until)))
        return;
    self->blind_since = 0;
    rfid_queue_finish(self->queue);
}

static gboolean ask(RfidScheduler *self, gint64 now, RfidRequestKind kind)
{
    const RfidReaderStatus *status = self->status;
    RfidRequest request = {.kind = kind, .on = status->is_enabled};

    if (kind == RFID_REQUEST_SCAN && self->scans_since_op < MOST_SCANS_BETWEEN_OPS)
        self->scans_since_op++;
    self->next_scan_at =
        now + (status->is_enabled ? RFID_MS(status->klass->scan_period_ms) : CHECK_WHILE_DISABLED);
    rfid_link_submit(self->link, now, &request);
    return TRUE;
}

static gboolean ask_for_op(RfidScheduler *self, RfidOp *op, gint64 now)
{
    op->is_asking = FALSE;
    op->asked_at = now;
    self->request_is_ops = TRUE;
    self->owes_finish = TRUE;
    rfid_link_submit(self->link, now, &op->request);
    return TRUE;
}

static gboolean owes_scan(const RfidScheduler *self)
{
    return self->status->is_enabled &&
           (!self->scans_since_op || (self->scans_since_op < MOST_SCANS_BETWEEN_OPS &&
                                      rfid_presence_is_in_doubt(self->presence)));
}

static gboolean can_begin(const RfidScheduler *self)
{
    return !running(self) && rfid_queue_has_waiting(self->queue) && !owes_scan(self);
}

/* Before a caller gets its answer, the reader is logged out, streams again and has its field set.
 */
static gboolean restore_reader(RfidScheduler *self, gint64 now)
{
    gboolean needs_field = self->owes_field || !self->status->is_enabled;

    if (!self->owes_finish && !self->owes_field)
        return FALSE;
    self->owes_finish &= self->owes_field && self->status->is_enabled;
    self->owes_field = FALSE;
    return ask(self, now, needs_field ? RFID_REQUEST_FIELD : RFID_REQUEST_FINISH);
}

gboolean rfid_scheduler_take_turn(RfidScheduler *self, gint64 now)
{
    for (;;) {
        RfidOp *op = running(self);

        if (op && !op->has_ended && op->resumes_at) {
            resume_scanning(self, now);
            if (now < op->resumes_at || owes_scan(self))
                break;
            op->resumes_at = 0;
            self->blind_since = now;
        }
        if (op && !op->has_ended)
            return op->is_asking && ask_for_op(self, op, now);
        if (self->stop_reason)
            return FALSE;
        if (restore_reader(self, now))
            return TRUE;
        resume_scanning(self, now);
        finish_if_ended(self);
        if (!can_begin(self))
            break;
        begin(self, rfid_queue_advance(self->queue, FALSE), now);
    }
    if (now < self->next_scan_at)
        return FALSE;
    return ask(self, now, self->status->is_enabled ? RFID_REQUEST_SCAN : RFID_REQUEST_FIELD);
}

gint64 rfid_scheduler_next_turn(const RfidScheduler *self)
{
    const RfidOp *op = running(self);

    if (op && !op->has_ended && op->resumes_at)
        return self->blind_since ? 0 : MIN(op->resumes_at, self->next_scan_at);
    if (op && !op->has_ended)
        return op->is_asking ? 0 : RFID_NEVER;
    if (self->owes_finish || self->owes_field || self->blind_since || can_begin(self))
        return 0;
    return self->next_scan_at;
}

static gint64 period_with_tag(const RfidScheduler *self)
{
    const RfidDriverClass *klass = self->status->klass;

    if (klass->held_period_ms && !rfid_presence_is_in_doubt(self->presence))
        return RFID_MS(klass->held_period_ms);
    return MIN(RFID_MS(klass->scan_period_ms), SCAN_WITH_TAG);
}

static void take_own_result(RfidScheduler *self, gint64 now, const RfidResult *result)
{
    guint kind = rfid_link_driver(self->link)->request.kind;

    if (result->outcome == RFID_LOST && kind == RFID_REQUEST_FIELD)
        self->owes_field = TRUE;
    else if (result->outcome == RFID_LOST)
        self->next_scan_at = now;
    else if (kind == RFID_REQUEST_SCAN && rfid_presence_has_anything(self->presence))
        self->next_scan_at = rfid_link_asked_at(self->link) + period_with_tag(self);
}

void rfid_scheduler_take_result(RfidScheduler *self, gint64 now, const RfidResult *result)
{
    RfidOp *op = running(self);

    if (!self->request_is_ops) {
        take_own_result(self, now, result);
        return;
    }
    self->request_is_ops = FALSE;
    /* An answer from before a stall does not show which tag is in the field now. */
    if (op->request.kind == RFID_REQUEST_SELECT &&
        rfid_link_asked_at(self->link) < self->line->stale_until - RFID_MS(100)) {
        op->is_asking = TRUE;
        return;
    }
    op->result = *result;
    op->then(op);
}

void rfid_scheduler_tick(RfidScheduler *self, gint64 now)
{
    rfid_queue_expire(self->queue, now);
    for (;;) {
        finish_if_ended(self);
        if (running(self) || rfid_link_is_up(self->link) || !rfid_queue_advance(self->queue, TRUE))
            return;
        begin(self, running(self), now);
    }
}

void rfid_scheduler_note_connected(RfidScheduler *self)
{
    self->scans_since_op = G_MAXUINT;
}

void rfid_scheduler_renew_field(RfidScheduler *self)
{
    self->owes_field = TRUE;
}

gboolean rfid_scheduler_is_blind(const RfidScheduler *self)
{
    return self->blind_since != 0;
}

gboolean rfid_scheduler_is_idle(const RfidScheduler *self)
{
    return !running(self) && !rfid_queue_has_waiting(self->queue) && !self->owes_field;
}

void rfid_scheduler_abort(RfidScheduler *self, const GError *why, gboolean all)
{
    RfidOp *op = running(self);

    self->request_is_ops = self->owes_finish = FALSE;
    if (op && !op->has_ended && (all || !op->works_offline))
        rfid_op_take_error(op, g_error_copy(why));
    finish_if_ended(self);
    if (all)
        rfid_queue_fail_all(self->queue, why);
    else
        rfid_queue_fail_online(self->queue, why);
}

void rfid_scheduler_stop(RfidScheduler *self, const char *why, gint64 now)
{
    if (self->stop_reason)
        return;
    self->stop_reason = g_error_new_literal(RFID_ERROR, RFID_ERROR_READER_LOST, why);
    self->stop_by = now + LONGEST_STOP;
    rfid_queue_fail_all(self->queue, self->stop_reason);
    if (running(self))
        rfid_op_stop(running(self), self->stop_reason);
}

void rfid_scheduler_resume(RfidScheduler *self)
{
    g_clear_error(&self->stop_reason);
}

const GError *rfid_scheduler_stop_reason(const RfidScheduler *self)
{
    return self->stop_reason;
}

gint64 rfid_scheduler_stop_time(const RfidScheduler *self)
{
    return running(self) && running(self)->must_complete ? self->stop_by : 0;
}
