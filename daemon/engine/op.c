/* An operation: the work for one call, as a chain of steps that each make one request. */
#include "daemon/engine/op.h"

#include "daemon/system/clock.h"

/* Under the 25 s for which D-Bus clients wait. */
#define USUAL_TIMEOUT_MS 20000

gpointer rfid_op_new(const RfidOpClass *klass, RfidCall *call, const RfidTag *tag)
{
    RfidOp *op = g_malloc0(klass->size);
    guint timeout_ms = klass->timeout_ms ? klass->timeout_ms : USUAL_TIMEOUT_MS;

    if (call)
        g_variant_lookup(call->options, "timeout-ms", "u", &timeout_ms);
    op->klass = klass;
    op->call = call;
    op->deadline = rfid_now() + RFID_MS(timeout_ms) - (call ? call->waited : 0);
    if (tag)
        op->tag = *tag;
    return op;
}

void rfid_op_free(RfidOp *op)
{
    if (op->klass->finalize)
        op->klass->finalize(op);
    g_clear_error(&op->save_error);
    g_clear_error(&op->stop);
    g_clear_error(&op->error);
    g_clear_pointer(&op->value, g_variant_unref);
    explicit_bzero(op, op->klass->size); /* It may hold passwords */
    g_free(op);
}

const char *rfid_op_client(const RfidOp *op)
{
    return op->call ? op->call->client : NULL;
}

gboolean rfid_op_check_driver(const RfidOpClass *klass, const RfidDriverClass *driver,
                              GError **error)
{
    if (!(klass->needs & ~driver->capabilities))
        return TRUE;
    return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                     "The %s cannot %s. \"rfidctl info\" lists what it can do.", driver->title,
                     klass->verb);
}

gboolean rfid_op_ask(RfidOp *op, RfidRequest request, RfidOpStep then)
{
    if (op->stop && !op->must_complete) {
        rfid_op_take_error(op, g_steal_pointer(&op->stop));
    } else if (rfid_now() >= op->deadline && !op->must_complete) {
        rfid_op_fail(
            op, RFID_ERROR_TIMEOUT,
            "The call timed out. Ask for less in one call, or raise the option timeout-ms.");
    } else {
        op->request = request;
        op->then = then;
        op->is_asking = TRUE;
    }
    return !op->has_ended;
}

static void end(RfidOp *op)
{
    op->has_ended = TRUE;
    op->is_asking = FALSE;
    op->must_complete = FALSE;
}

void rfid_op_succeed(RfidOp *op, GVariant *value)
{
    op->value = value ? g_variant_ref_sink(value) : NULL;
    end(op);
}

void rfid_op_take_error(RfidOp *op, GError *error)
{
    g_clear_error(&op->error);
    op->error = error;
    end(op);
}

void rfid_op_fail(RfidOp *op, RfidError code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    rfid_op_take_error(op, g_error_new_valist(RFID_ERROR, code, format, args));
    va_end(args);
}

void rfid_op_explain(RfidOp *op, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *sentence = g_strdup_vprintf(format, args);
    va_end(args);
    rfid_op_fail(op, op->error->code, "%s %s", op->error->message, sentence);
}

void rfid_op_stop(RfidOp *op, const GError *why)
{
    if (!op->stop)
        op->stop = g_error_copy(why);
}

void rfid_op_answer(RfidOp *op)
{
    if (op->call && op->error)
        rfid_call_return_error(op->call, op->error);
    else if (op->call)
        rfid_call_return(op->call, op->value);
    rfid_op_free(op);
}
