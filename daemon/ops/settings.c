/* SetEnabled and SetTagTypes: what is remembered of a reader, and for an RWD QT its mode. */
#include "daemon/ops/settings.h"

#include "daemon/ops/eeprom.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

typedef struct {
    RfidEepromOp eeprom;
    RfidTagTypes types;
} Types;

static void on_saved(RfidOp *op)
{
    if (op->save_error && op->call)
        rfid_op_fail(op, RFID_ERROR_FAILED, "The setting holds only until rfidd stops. %s",
                     op->save_error->message);
    else
        rfid_op_succeed(op, NULL);
}

static void remember(RfidOp *op)
{
    rfid_reader_apply_record(op->reader);
    op->awaits_look = op->must_complete = TRUE;
    rfid_op_save(op, on_saved);
}

static void set_enabled(RfidOp *op)
{
    gboolean enabled;

    g_variant_get(op->call->arguments, "(b)", &enabled);
    rfid_reader_status(op->reader)->record->disabled = !enabled;
    remember(op);
}

RfidOp *rfid_op_set_enabled(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {.size = sizeof(RfidOp), .writes = TRUE, .begin = set_enabled};
    RfidOp *op = rfid_op_new(&klass, call, NULL);

    op->works_offline = TRUE;
    return op;
}

static void remember_types(RfidOp *op)
{
    RfidRecord *record = rfid_reader_status(op->reader)->record;

    if (op->call) {
        record->types = ((Types *)op)->types;
        record->types_override_config = TRUE;
    }
    rfid_reader_set_eeprom_fault(op->reader, NULL);
    remember(op);
}

static void on_family_set(RfidOp *op)
{
    op->must_complete = FALSE;
    if (op->result.outcome == RFID_OK)
        rfid_eeprom_op_write((RfidEepromOp *)op, remember_types);
    else
        rfid_eeprom_op_fail(op);
}

static void set_family(Types *self)
{
    RfidOp *op = &self->eeprom.op;
    const RfidReaderStatus *status = rfid_reader_status(op->reader);

    if (rfid_eeprom_fits_banner(status->firmware)) {
        rfid_eeprom_plan_types(self->eeprom.writes, &rwd_notes(&status->record->notes)->eeprom,
                               self->types, op->call != NULL);
    } else if (self->types == RFID_TAG_MCRF200) {
        rfid_op_fail(op, RFID_ERROR_NOT_SUPPORTED,
                     "This module's banner lacks SEC_COM, so the setting that chooses MCRF200 may "
                     "be elsewhere in its EEPROM. Ask for em4100 and mcrf200 together.");
        return;
    }
    op->must_complete = rfid_op_ask(
        op, (RfidRequest){.kind = RWD_REQUEST_SET_FAMILY, .tag.type = self->types}, on_family_set);
}

static void set_types(RfidOp *op)
{
    Types *self = (Types *)op;
    const RfidDriverClass *klass = rfid_reader_status(op->reader)->klass;
    GError *error = NULL;

    if (!rfid_driver_check_types(klass, self->types, &error))
        rfid_op_take_error(op, error);
    else if (klass->check_types && !op->works_offline)
        set_family(self);
    else
        remember_types(op);
}

static void ending(RfidOp *op)
{
    rfid_eeprom_op_ending(op);
    if (op->error && !op->call) {
        g_autofree char *message = g_strconcat(
            "The reader could not be set to the configured TagTypes. ", op->error->message, NULL);

        rfid_reader_set_eeprom_fault(op->reader, message);
    }
}

static RfidOp *types_new(RfidCall *call, RfidTagTypes types)
{
    static const RfidOpClass klass = {.size = sizeof(Types),
                                      .writes = TRUE,
                                      .timeout_ms = 60000, /* Five windows, 8 s apart at worst */
                                      .begin = set_types,
                                      .ending = ending,
                                      .finalize = rfid_eeprom_op_finalize};
    Types *self = rfid_eeprom_op_new(&klass, call);

    self->types = types;
    return (RfidOp *)self;
}

RfidOp *rfid_op_set_types(RfidCall *call, RfidReader *reader, GError **error)
{
    const RfidDriverClass *klass = rfid_reader_status(reader)->klass;
    g_autofree const char **names = NULL;
    RfidTagTypes types;

    g_variant_get(call->arguments, "(^a&s)", &names);
    if (!rfid_driver_parse_types(klass, names, &types, error))
        return NULL;

    RfidOp *op = types_new(call, types);
    op->works_offline = !klass->check_types && klass != &rfid_driver_auto;
    return op;
}

RfidOp *rfid_op_configured_types(RfidTagTypes types)
{
    return types_new(NULL, types);
}
