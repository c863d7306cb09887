/* Writing bytes to an RWD QT's EEPROM, with a profile of each that survives a crash. */
#include "daemon/ops/rwd-qt/eeprom.h"

static RfidEeprom *profile_of(const RfidOp *op)
{
    return &rwd_notes(&rfid_reader_status(op->reader)->profile->notes)->eeprom;
}

static const RfidEepromWrite *write_at(const RfidEepromOp *self, guint index)
{
    return &g_array_index(self->writes, RfidEepromWrite, index);
}

gpointer rfid_eeprom_op_new(const RfidOpClass *klass, RfidCall *call)
{
    RfidEepromOp *self = rfid_op_new(klass, call, NULL);

    self->writes = g_array_new(FALSE, FALSE, sizeof(RfidEepromWrite));
    return self;
}

void rfid_eeprom_op_finalize(RfidOp *op)
{
    g_array_unref(((RfidEepromOp *)op)->writes);
}

void rfid_eeprom_op_fail(RfidOp *op)
{
    if (op->result.outcome == RFID_LOST)
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader did not answer a write to its EEPROM. Check its cable and power, "
                     "and try again.");
    else
        rfid_op_fail(op, RFID_ERROR_FAILED,
                     "The reader could not write its EEPROM. Check its power, and try again; if "
                     "that fails too, the EEPROM is worn out.");
}

static void write_next(RfidOp *op);

static void on_byte_written(RfidOp *op)
{
    RfidEepromOp *self = (RfidEepromOp *)op;

    op->must_complete = FALSE;
    if (op->result.outcome != RFID_OK) {
        rfid_eeprom_op_fail(op);
        return;
    }
    rfid_eeprom_note(profile_of(op), write_at(self, self->done++), RFID_BYTE_WRITTEN);
    /* SetTagTypes is on an interface that has no such signal. */
    if (op->klass->needs)
        rfid_call_progress(op->call, self->done, self->writes->len);
    write_next(op);
}

static void write_next(RfidOp *op)
{
    RfidEepromOp *self = (RfidEepromOp *)op;

    if (self->done == self->writes->len) {
        self->written(op);
        return;
    }

    const RfidEepromWrite *write = write_at(self, self->done);
    RfidRequest request = {
        .kind = RWD_REQUEST_WRITE_EEPROM, .first = write->address, .data = {write->value}};
    op->must_complete = rfid_op_ask(op, request, on_byte_written);
    self->sent += op->must_complete;
}

/* Without its profile, what the configuration asks for would be written again at every start. */
static void on_marked(RfidOp *op)
{
    if (op->save_error && !op->call)
        rfid_op_take_error(op, g_steal_pointer(&op->save_error));
    else
        write_next(op);
}

void rfid_eeprom_op_write(RfidEepromOp *self, RfidOpStep then)
{
    self->written = then;
    if (!self->writes->len) {
        then(&self->op);
        return;
    }
    self->before = *profile_of(&self->op);
    self->is_marked = TRUE;
    for (guint i = 0; i < self->writes->len; i++)
        rfid_eeprom_note(profile_of(&self->op), write_at(self, i), RFID_BYTE_TRIED);
    rfid_reader_save_profile(self->op.reader, &self->op, on_marked);
}

void rfid_eeprom_op_ending(RfidOp *op)
{
    RfidEepromOp *self = (RfidEepromOp *)op;

    if (!self->is_marked || self->done == self->writes->len)
        return;
    for (guint i = self->sent; i < self->writes->len && !(self->is_indivisible && self->sent);
         i++) {
        guint8 address = write_at(self, i)->address;

        rfid_eeprom_note(profile_of(op), &(RfidEepromWrite){address, self->before.value[address]},
                         self->before.state[address]);
    }
    rfid_reader_apply_profile(op->reader);
    rfid_reader_save_profile(op->reader, NULL, NULL);
    rfid_op_explain(op, "The update was interrupted after %u of %u bytes.%s", self->done,
                    self->writes->len, self->is_indivisible ? " Set the list again." : "");
}
