/* The operations that wait for one reader: bounded, fair between clients, and claimable. */
#include "daemon/engine/queue.h"

#define MOST_PER_CLIENT 32
#define MOST_PER_READER 128

typedef gboolean (*Match)(const RfidOp *op, gconstpointer key);

static gboolean is_any(const RfidOp *op, gconstpointer key)
{
    return TRUE;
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

static void fail(RfidQueue *queue, Match match, gconstpointer key, const GError *error)
{
    GQueue taken = take(queue, match, key);

    for (RfidOp *op; (op = g_queue_pop_head(&taken));) {
        rfid_op_take_error(op, g_error_copy(error));
        rfid_op_answer(op);
    }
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

gboolean rfid_queue_push(RfidQueue *queue, RfidOp *op, GError **error)
{
    guint own = 0;

    if (!op->call) {
        g_queue_push_head(&queue->waiting, op);
        return TRUE;
    }
    if (!check_claim(queue, rfid_op_client(op), error))
        return FALSE;
    for (GList *link = queue->waiting.head; link; link = link->next)
        own += is_from(link->data, rfid_op_client(op));
    if (own >= MOST_PER_CLIENT || queue->waiting.length >= MOST_PER_READER)
        return rfid_fail(error, RFID_ERROR_BUSY,
                         "The reader's queue is full: it takes %d operations, %d from one "
                         "program. Wait for some to finish.",
                         MOST_PER_READER, MOST_PER_CLIENT);
    g_queue_push_tail(&queue->waiting, op);
    return TRUE;
}

RfidOp *rfid_queue_pop(RfidQueue *queue, gboolean offline_only)
{
    for (GList *link = queue->waiting.head; link; link = link->next) {
        RfidOp *op = link->data;

        if (op->works_offline || !offline_only) {
            g_queue_delete_link(&queue->waiting, link);
            return op;
        }
    }
    return NULL;
}

void rfid_queue_yield(RfidQueue *queue, const char *client)
{
    GQueue own = take(queue, is_from, client);

    while (own.length)
        g_queue_push_tail_link(&queue->waiting, g_queue_pop_head_link(&own));
}

gboolean rfid_queue_is_empty(const RfidQueue *queue)
{
    return queue->waiting.length == 0;
}

void rfid_queue_fail_all(RfidQueue *queue, const GError *error)
{
    fail(queue, is_any, NULL, error);
}

void rfid_queue_fail_client(RfidQueue *queue, const char *client, const GError *error)
{
    fail(queue, is_from, client, error);
}

void rfid_queue_fail_tag(RfidQueue *queue, const RfidTag *tag, const GError *error)
{
    fail(queue, is_for, tag, error);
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
    if (now < rfid_queue_deadline(queue))
        return;

    g_autoptr(GError) error =
        g_error_new(RFID_ERROR, RFID_ERROR_TIMEOUT,
                    "The time allowed ran out while the call waited for the reader, and nothing "
                    "was begun. Try again, or raise the option timeout-ms.");
    fail(queue, is_due, &now, error);
}

gboolean rfid_queue_claim(RfidQueue *queue, const char *client, GError **error)
{
    g_autoptr(GError) busy = NULL;

    if (!rfid_queue_release(queue, client, error))
        return FALSE;
    queue->claimer = g_strdup(client);
    check_claim(queue, "", &busy);
    fail(queue, is_from_another, client, busy);
    return TRUE;
}

gboolean rfid_queue_release(RfidQueue *queue, const char *client, GError **error)
{
    if (!check_claim(queue, client, error))
        return FALSE;
    g_clear_pointer(&queue->claimer, g_free);
    return TRUE;
}
