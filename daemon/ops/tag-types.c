/* SetTagTypes. An RWD QT has to be set to the family; any other reader only reports fewer types. */
#include "daemon/ops/reader-ops.h"
#include "daemon/ops/rwd-qt/eeprom.h"
#include "daemon/ops/settings.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

typedef struct {
    RfidEepromOp eeprom;
    RfidTagTypes types;
} Types;

static void remember_types(RfidOp *op)
{
    rfid_settings_remember_types(op, ((Types *)op)->types);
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
        rfid_eeprom_plan_types(self->eeprom.writes, &rwd_notes(&status->profile->notes)->eeprom,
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
    else if (klass == &rfid_driver_rwd_qt && !op->works_offline)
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

        rfid_reader_set_fault(op->reader, "eeprom", message);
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
    op->works_offline = klass != &rfid_driver_rwd_qt && klass != &rfid_driver_auto;
    return op;
}

void rfid_apply_configured_types(RfidReader *reader, gboolean is_first)
{
    const RfidReaderStatus *status = rfid_reader_status(reader);
    RfidTagTypes types = status->spec->types;

    if (status->klass != &rfid_driver_rwd_qt || !types || status->profile->types_override_config)
        return;
    /* Changing the family wears the EEPROM, so it is tried only once for each plug-in. */
    if (is_first || !(types & ~status->visible))
        rfid_reader_submit(reader, types_new(NULL, types));
}
