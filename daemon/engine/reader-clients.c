/* What clients can do to each other's operations, and to their own: claim, cancel and leave. */
#include "daemon/engine/reader-private.h"

typedef struct {
    RfidOp op;
    gboolean is_new;
} Claim;

void rfid_reader_cancel(RfidReader *reader, const char *client)
{
    if (rfid_queue_is_empty(&reader->queue))
        return;

    g_autoptr(GError) error =
        g_error_new(RFID_ERROR, RFID_ERROR_FAILED, "The call was cancelled before it began.");
    rfid_queue_fail_client(&reader->queue, client, error);
}

void rfid_reader_forget_client(RfidReader *reader, const char *client)
{
    RfidOp *op = reader->op;

    rfid_reader_cancel(reader, client);
    rfid_queue_release(&reader->queue, client, NULL);
    if (op && !op->klass->writes && g_strcmp0(rfid_op_client(op), client) == 0) {
        g_autoptr(GError) error =
            g_error_new(RFID_ERROR, RFID_ERROR_FAILED, "The caller has left.");

        rfid_op_stop(op, error);
    }
}

static void grant(RfidOp *op)
{
    rfid_op_succeed(op, NULL);
}

static void end_claim(RfidOp *op)
{
    if (op->error && ((Claim *)op)->is_new)
        rfid_queue_release(&op->reader->queue, rfid_op_client(op), NULL);
}

void rfid_reader_claim(RfidReader *reader, RfidCall *call)
{
    static const RfidOpClass klass = {.size = sizeof(Claim), .begin = grant, .ending = end_claim};
    gboolean is_new = !reader->queue.claimer;
    g_autoptr(GError) error = NULL;

    if (!rfid_queue_claim(&reader->queue, call->client, &error)) {
        rfid_call_return_error(call, error);
    } else if (!reader->op) {
        rfid_call_return(call, NULL);
    } else {
        Claim *claim = rfid_op_new(&klass, call, NULL);

        claim->is_new = is_new;
        claim->op.works_offline = TRUE;
        rfid_reader_submit(reader, &claim->op);
    }
}

void rfid_reader_release(RfidReader *reader, RfidCall *call)
{
    g_autoptr(GError) error = NULL;

    if (rfid_queue_release(&reader->queue, call->client, &error))
        rfid_call_return(call, NULL);
    else
        rfid_call_return_error(call, error);
}
