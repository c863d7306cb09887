/* Halt: silences a tag until it leaves the field. */
#include "daemon/ops/memory.h"
#include "daemon/ops/tag-op.h"

static void on_silent(RfidOp *op)
{
    rfid_reader_remove_tag(op->reader, &op->tag, "halted");
    rfid_op_succeed(op, NULL);
}

static void on_still_there(RfidOp *op)
{
    rfid_op_fail(op, RFID_ERROR_FAILED, "The tag still answers. Hold it closer, and try again.");
}

static void on_halted(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    if (op->result.outcome == RFID_OK) {
        on_silent(op);
        return;
    }
    if (op->result.outcome == RFID_LOST)
        tag_op->on_vanished = on_silent;
    rfid_tag_op_confirm(tag_op, on_still_there);
}

static void send_halt(RfidOp *op)
{
    op->must_complete =
        rfid_op_ask(op, (RfidRequest){.kind = RFID_REQUEST_HALT, .tag = op->tag}, on_halted);
}

static void begin(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, send_halt);
}

RfidOp *rfid_op_halt(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    static const RfidOpClass klass = {.size = sizeof(RfidTagOp),
                                      .needs = RFID_CAN_HALT,
                                      .verb = "halt tags",
                                      .writes = TRUE,
                                      .begin = begin};

    return rfid_tag_op_new(&klass, call, reader, tag, error);
}
