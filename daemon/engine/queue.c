/* One reader's operations: those that wait, and the one that runs. Clients take turns. */
#include "daemon/engine/queue.h"

#define MOST_PER_CLIENT 32
#define MOST_PER_READER 128

struct RfidQueue {
    void (*ended)(gpointer data, RfidOp *op);
    gpointer data;
    GQueue waiting;
    RfidOp *running;
    char *claimer;
};

/* A claim that waits for the running operation. */
typedef struct {
    RfidOp op;
    RfidQueue *queue;
    gboolean is_new;
} Claim;

typedef gboolean (*Match)(const RfidOp *op, gconstpointer key);

static gboolean is_any(const RfidOp *op, gconstpointer key)
{
    return TRUE;
}

static gboolean needs_reader(const RfidOp *op, gconstpointer key)
{
    return !op->works_offline;
}

static gboolean is_from(const RfidOp *op, gconstpointer client)
{
    return g_strcmp0(rfid_op_client(op), client) == 0;
}

static gboolean is_from_another(const RfidOp *op, gconstpointer client)
{
    return op->call && !is_from(op, client);
}

static gboolean is_for(const RfidOp *op, gconstpointer tag)
{
    return op->tag.type && rfid_tag_equal(&op->tag, tag);
}

static gboolean is_due(const RfidOp *op, gconstpointer now)
{
    return op->deadline <= *(const gint64 *)now;
}

static GQueue take(RfidQueue *queue, Match match, gconstpointer key)
{
    GQueue taken = G_QUEUE_INIT;

    for (GList *link = queue->waiting.head, *next; link; link = next) {
        next = link->next;
        if (match(link->data, key)) {
            g_queue_unlink(&queue->waiting, link);
            g_queue_push_tail_link(&taken, link);
        }
    }
    return taken;
}

static void refuse(RfidQueue *queue, RfidOp *op, const GError *error)
{
    rfid_op_take_error(op, g_error_copy(error));
    queue->ended(queue->data, op);
}

static void fail(RfidQueue *queue, Match match, gconstpointer key, const GError *error)
{
    GQueue taken = take(queue, match, key);

    for (RfidOp *op; (op = g_queue_pop_head(&taken));)
        refuse(queue, op, error);
}

static void fail_with(RfidQueue *queue, Match match, gconstpointer key, RfidError code,
                      const char *message)
{
    if (!queue->waiting.length)
        return;

    g_autoptr(GError) error = g_error_new_literal(RFID_ERROR, code, message);
    fail(queue, match, key, error);
}

RfidQueue *rfid_queue_new(void (*ended)(gpointer data, RfidOp *op), gpointer data)
{
    RfidQueue *queue = g_new0(RfidQueue, 1);

    queue->ended = ended;
    queue->data = data;
    return queue;
}

void rfid_queue_free(RfidQueue *queue)
{
    g_free(queue->claimer);
    g_free(queue);
}

static gboolean check_claim(const RfidQueue *queue, const char *client, GError **error)
{
    if (!queue->claimer || !client || g_str_equal(queue->claimer, client))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_BUSY,
                     "Another program (%s on the bus) has claimed the reader. Try again when it "
                     "is done.",
                     queue->claimer);
}

static gboolean check_room(const RfidQueue *queue, const char *client, GError **error)
{
    guint own = 0;

    for (GList *link = queue->waiting.head; link; link = link->next)
        own += is_from(link->data, client);
    if (own < MOST_PER_CLIENT && queue->waiting.length < MOST_PER_READER)
        return TRUE;
    return rfid_fail(error, RFID_ERROR_BUSY,
                     "The reader's queue is full: the limit is %d operations in total and %d for "
                     "each program. Wait for some to finish.",
                     MOST_PER_READER, MOST_PER_CLIENT);
}

void rfid_queue_push(RfidQueue *queue, RfidOp *op)
{
    const char *client = rfid_op_client(op);
    g_autoptr(GError) error = NULL;

    if (!op->call)
        g_queue_push_head(&queue->waiting, op);
    else if (check_claim(queue, client, &error) && check_room(queue, client, &error))
        g_queue_push_tail(&queue->waiting, op);
    else
        refuse(queue, op, error);
}

RfidOp *rfid_queue_advance(RfidQueue *queue, gboolean offline_only)
{
    g_return_val_if_fail(!queue->running, NULL);

    for (GList *link = queue->waiting.head; link; link = link->next) {
        if (offline_only && needs_reader(link->data, NULL))
            continue;
        queue->running = link->data;
        g_queue_delete_link(&queue->waiting, link);
        break;
    }
    return queue->running;
}

RfidOp *rfid_queue_running(const RfidQueue *queue)
{
    return queue->running;
}

void rfid_queue_finish(RfidQueue *queue)
{
    RfidOp *op = g_steal_pointer(&queue->running);
    GQueue own = take(queue, is_from, rfid_op_client(op));

    while (own.length)
        g_queue_push_tail_link(&queue->waiting, g_queue_pop_head_link(&own));
    queue->ended(queue->data, op);
}

gboolean rfid_queue_has_waiting(const RfidQueue *queue)
{
    return queue->waiting.length > 0;
}

void rfid_queue_fail_all(RfidQueue *queue, const GError *error)
{
    fail(queue, is_any, NULL, error);
}

void rfid_queue_fail_online(RfidQueue *queue, const GError *error)
{
    fail(queue, needs_reader, NULL, error);
}

void rfid_queue_fail_tag(RfidQueue *queue, const RfidTag *tag)
{
    fail_with(queue, is_for, tag, RFID_ERROR_TAG_LOST,
              "The tag was removed while the call waited for the reader. Present it again.");
}

void rfid_queue_cancel(RfidQueue *queue, const char *client)
{
    fail_with(queue, is_from, client, RFID_ERROR_FAILED, "The call was cancelled before it began.");
}

gint64 rfid_queue_deadline(const RfidQueue *queue)
{
    gint64 deadline = RFID_NEVER;

    for (GList *link = queue->waiting.head; link; link = link->next)
        deadline = MIN(deadline, ((RfidOp *)link->data)->deadline);
    return deadline;
}

void rfid_queue_expire(RfidQueue *queue, gint64 now)
{
    if (now >= rfid_queue_deadline(queue))
        fail_with(queue, is_due, &now, RFID_ERROR_TIMEOUT,
                  "The call timed out while it waited for the reader, and nothing was done. Try "
                  "again, or raise the option timeout-ms.");
}

static gboolean end_claim(RfidQueue *queue, const char *client, GError **error)
{
    if (!check_claim(queue, client, error))
        return FALSE;
    g_clear_pointer(&queue->claimer, g_free);
    return TRUE;
}

void rfid_queue_forget_client(RfidQueue *queue, const char *client)
{
    RfidOp *op = queue->running;

    rfid_queue_cancel(queue, client);
    end_claim(queue, client, NULL);
    if (op && !op->klass->writes && is_from(op, client)) {
        g_autoptr(GError) error =
            g_error_new(RFID_ERROR, RFID_ERROR_FAILED, "The caller has disconnected.");

        rfid_op_stop(op, error);
    }
}

static void grant(RfidOp *op)
{
    rfid_op_succeed(op, NULL);
}

static void undo_if_failed(RfidOp *op)
{
    Claim *claim = (Claim *)op;

    if (op->error && claim->is_new)
        end_claim(claim->queue, rfid_op_client(op), NULL);
}

void rfid_queue_claim(RfidQueue *queue, RfidCall *call)
{
    static const RfidOpClass klass = {
        .size = sizeof(Claim), .begin = grant, .ending = undo_if_failed};
    gboolean is_new = !queue->claimer;
    g_autoptr(GError) error = NULL;

    if (!end_claim(queue, call->client, &error)) {
        rfid_call_return_error(call, error);
        return;
    }
    queue->claimer = g_strdup(call->client);
    check_claim(queue, "", &error);
    fail(queue, is_from_another, call->client, error);
    if (!queue->running) {
        rfid_call_return(call, NULL);
        return;
    }

    Claim *claim = rfid_op_new(&klass, call, NULL);
    claim->queue = queue;
    claim->is_new = is_new;
    claim->op.works_offline = TRUE;
    rfid_queue_push(queue, &claim->op);
}

void rfid_queue_release(RfidQueue *queue, RfidCall *call)
{
    g_autoptr(GError) error = NULL;

    if (end_claim(queue, call->client, &error))
        rfid_call_return(call, NULL);
    else
        rfid_call_return_error(call, error);
}
