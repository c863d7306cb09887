/* Beep, Flash and Reset. */
#include "daemon/ops/reader-ops.h"

#define LONGEST_SIGNAL_MS 5000
#define LAST_LED 2

typedef struct {
    RfidOp op;
    RfidRequest request;
} Command;

static void on_done(RfidOp *op);

/* A long signal is sent in parts. While one part runs, the reader is free to scan. */
static void continue_later(RfidOp *op, RfidRequest rest)
{
    if (rfid_op_ask(op, rest, on_done))
        op->resumes_at = op->asked_at + RFID_MS(op->result.count);
}

static void on_done(RfidOp *op)
{
    RfidRequest rest = op->request;

    rest.count -= MIN(rest.count, op->result.count);
    if (op->result.outcome == RFID_LOST)
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer was lost. Check its cable and power, and try again.");
    else if (op->result.outcome != RFID_OK)
        rfid_op_fail(op, RFID_ERROR_FAILED,
                     "The reader refused to %s. This model may not have the hardware for that.",
                     op->klass->verb);
    else if (rest.count)
        continue_later(op, rest);
    else
        rfid_op_succeed(op, NULL);
}

static void begin(RfidOp *op)
{
    rfid_op_ask(op, ((Command *)op)->request, on_done);
}

static RfidOp *command_new(const RfidOpClass *klass, RfidCall *call, RfidRequest request)
{
    Command *self = rfid_op_new(klass, call, NULL);

    self->request = request;
    return &self->op;
}

static gboolean check_time(guint ms, GError **error)
{
    return (ms >= 1 && ms <= LONGEST_SIGNAL_MS) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "%u ms is out of range. Use 1 to %d.", ms,
                     LONGEST_SIGNAL_MS);
}

RfidOp *rfid_op_beep(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {
        .size = sizeof(Command), .needs = RFID_CAN_BEEP, .verb = "beep", .begin = begin};
    RfidRequest request = {.kind = RFID_REQUEST_BEEP};

    g_variant_get(call->arguments, "(u)", &request.count);
    return check_time(request.count, error) ? command_new(&klass, call, request) : NULL;
}

RfidOp *rfid_op_flash(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {
        .size = sizeof(Command), .needs = RFID_CAN_LED, .verb = "light an LED", .begin = begin};
    RfidRequest request = {.kind = RFID_REQUEST_FLASH};
    guint led;

    g_variant_get(call->arguments, "(uu)", &led, &request.count);
    if (led > LAST_LED) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "There is no LED %u. Use 1 or 2.",
                    led);
        return NULL;
    }
    request.first = led ? led - 1 : 0;
    return check_time(request.count, error) ? command_new(&klass, call, request) : NULL;
}

RfidOp *rfid_op_reset(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {
        .size = sizeof(Command), .needs = RFID_CAN_RESET, .verb = "be reset", .begin = begin};

    return command_new(&klass, call, (RfidRequest){.kind = RFID_REQUEST_RESET});
}
