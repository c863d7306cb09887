/* What a reader does with its turns: operations, and the scans before, between and after them. */
#include "daemon/engine/reader-private.h"
#include "protocols/auto.h"

/* Enough to settle an arrival or a removal; a flickering tag must not starve the clients. */
#define MOST_SCANS_BETWEEN_OPS 8
/* In a longer pause an RWD QT goes to sleep, and the next read or operation has to wait. */
#define SCAN_WITH_TAG RFID_MS(10)
#define CHECK_WHILE_DISABLED RFID_MS(3000)

static gboolean check_class(const RfidReader *reader, const RfidOp *op, GError **error)
{
    return reader->status.klass == &rfid_driver_auto ||
           rfid_reader_check_capability(reader, op->klass->needs, op->klass->verb, error);
}

static gboolean check_link(const RfidReader *reader, const RfidOp *op, GError **error)
{
    if (reader->winding_down)
        return rfid_fail(error, RFID_ERROR_READER_LOST, "%s", reader->winding_down->message);
    if (reader->link_fault && !op->works_offline)
        return rfid_fail(error, RFID_ERROR_READER_LOST, "%s", reader->link_fault);
    return TRUE;
}

void rfid_reader_submit(RfidReader *reader, RfidOp *op)
{
    GError *error = NULL;

    op->reader = reader;
    if (check_class(reader, op, &error) && check_link(reader, op, &error) &&
        rfid_queue_push(&reader->queue, op, &error)) {
        rfid_line_wake(reader->line);
        return;
    }
    rfid_op_take_error(op, error);
    rfid_op_answer(op);
}

static void begin(RfidReader *reader, RfidOp *op, gint64 now)
{
    GError *error = NULL;

    reader->op = op;
    reader->op_began_at = now;
    if (check_class(reader, op, &error))
        op->klass->begin(op);
    else
        rfid_op_take_error(op, error);
}

static void leave_wire(RfidReader *reader, gint64 now)
{
    if (!reader->op_began_at)
        return;
    rfid_presence_excuse(&reader->presence, reader->op_began_at, now);
    reader->op_began_at = 0;
    reader->scans_since_op = 0;
    reader->next_round_at = now;
}

static void answer(RfidReader *reader)
{
    RfidOp *op = g_steal_pointer(&reader->op);

    reader->op_began_at = 0;
    rfid_queue_yield(&reader->queue, rfid_op_client(op));
    rfid_op_answer(op);
}

static gboolean can_answer(const RfidReader *reader)
{
    const RfidOp *op = reader->op;

    if (!op || !op->has_ended)
        return FALSE;
    if (reader->phase != RFID_LINK_UP)
        return TRUE;
    return !reader->op_began_at && !(op->awaits_look && !op->error && reader->look_until);
}

static gboolean ask(RfidReader *reader, gint64 now, RfidRequestKind kind)
{
    RfidRequest request = {.kind = kind, .on = reader->is_enabled};

    if (kind == RFID_REQUEST_SCAN && reader->scans_since_op < MOST_SCANS_BETWEEN_OPS)
        reader->scans_since_op++;
    reader->next_round_at =
        now +
        (reader->is_enabled ? RFID_MS(reader->status.klass->scan_period_ms) : CHECK_WHILE_DISABLED);
    rfid_link_submit(reader, now, &request);
    return TRUE;
}

static gboolean ask_for_op(RfidReader *reader, gint64 now)
{
    reader->op->is_asking = FALSE;
    reader->op_has_wire = TRUE;
    reader->owes_finish = TRUE;
    rfid_link_submit(reader, now, &reader->op->request);
    return TRUE;
}

static gboolean owes_scan(const RfidReader *reader)
{
    return reader->is_enabled &&
           (!reader->scans_since_op || (reader->scans_since_op < MOST_SCANS_BETWEEN_OPS &&
                                        rfid_presence_is_in_doubt(&reader->presence)));
}

static gboolean can_begin(const RfidReader *reader)
{
    return !reader->op && !rfid_queue_is_empty(&reader->queue) && !owes_scan(reader);
}

/* An operation that has ended leaves the reader logged out, streaming, and its field as it should
 * be, before its caller hears of it. */
static gboolean tidy_up(RfidReader *reader, gint64 now)
{
    gboolean needs_field = reader->owes_field || !reader->is_enabled;

    if (!reader->owes_finish && !reader->owes_field)
        return FALSE;
    reader->owes_finish &= reader->owes_field && reader->is_enabled;
    reader->owes_field = FALSE;
    return ask(reader, now, needs_field ? RFID_REQUEST_FIELD : RFID_REQUEST_FINISH);
}

gboolean rfid_work_take_turn(RfidReader *reader, gint64 now)
{
    for (;;) {
        if (reader->op && !reader->op->has_ended)
            return reader->op->is_asking && ask_for_op(reader, now);
        if (reader->winding_down)
            return FALSE;
        if (tidy_up(reader, now))
            return TRUE;
        leave_wire(reader, now);
        if (can_answer(reader))
            answer(reader);
        if (!can_begin(reader))
            break;
        begin(reader, rfid_queue_pop(&reader->queue, FALSE), now);
    }
    if (now < reader->next_round_at)
        return FALSE;
    return ask(reader, now, reader->is_enabled ? RFID_REQUEST_SCAN : RFID_REQUEST_FIELD);
}

gint64 rfid_work_next_turn(const RfidReader *reader)
{
    if (reader->op && !reader->op->has_ended)
        return reader->op->is_asking ? 0 : RFID_NEVER;
    if (reader->owes_finish || reader->owes_field || reader->op_began_at || can_begin(reader))
        return 0;
    return reader->next_round_at;
}

gboolean rfid_work_is_idle(const RfidReader *reader)
{
    return !reader->op && rfid_queue_is_empty(&reader->queue) && !reader->owes_field;
}

void rfid_work_take_result(RfidReader *reader, gint64 now, const RfidResult *result)
{
    RfidOp *op = reader->op;

    if (!reader->op_has_wire) {
        RfidRequestKind kind = reader->driver->request.kind;

        if (result->outcome == RFID_LOST && kind == RFID_REQUEST_FIELD)
            reader->owes_field = TRUE;
        else if (result->outcome == RFID_LOST)
            reader->next_round_at = now;
        else if (kind == RFID_REQUEST_SCAN && rfid_presence_has_anything(&reader->presence))
            reader->next_round_at = MIN(reader->next_round_at, reader->asked_at + SCAN_WITH_TAG);
        return;
    }

    reader->op_has_wire = FALSE;
    /* Which tag was in the field before a stall says nothing of now. */
    if (op->request.kind == RFID_REQUEST_SELECT &&
        reader->asked_at < rfid_line_stale_until(reader->line) - RFID_MS(100)) {
        op->is_asking = TRUE;
        return;
    }
    op->result = *result;
    op->then(op);
}

void rfid_work_tick(RfidReader *reader, gint64 now)
{
    rfid_queue_expire(&reader->queue, now);
    for (;;) {
        if (can_answer(reader))
            answer(reader);
        if (reader->op || reader->phase == RFID_LINK_UP)
            return;

        RfidOp *op = rfid_queue_pop(&reader->queue, TRUE);
        if (!op)
            return;
        begin(reader, op, now);
    }
}

void rfid_work_abort(RfidReader *reader, const GError *why, gboolean all)
{
    RfidOp *op = reader->op;
    GQueue spared = G_QUEUE_INIT;

    reader->op_has_wire = reader->owes_finish = FALSE;
    if (op && !op->has_ended && (all || !op->works_offline))
        rfid_op_take_error(op, g_error_copy(why));
    if (can_answer(reader))
        answer(reader);

    while (!all && (op = rfid_queue_pop(&reader->queue, TRUE)))
        g_queue_push_tail(&spared, op);
    rfid_queue_fail_all(&reader->queue, why);
    reader->queue.waiting = spared;
    rfid_line_wake(reader->line);
}
