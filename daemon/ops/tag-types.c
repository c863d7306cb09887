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

/* In one of its modes the reader sees either EM4100 or MCRF200, and a byte of its EEPROM chooses.
 */
static void refuse_to_choose(RfidOp *op, RfidTagTypes types)
{
    const RfidReaderStatus *status = rfid_reader_status(op->reader);

    /* The configuration must not give a fault to every module that reads only EM4100. */
    if (!op->call && types == RFID_TAG_EM4100) {
        rfid_status_log(
            status, LOG_NOTICE,
            "rfidd cannot confirm that this module is an RWD QT, so it cannot set the module to "
            "EM4100. If the module is set to MCRF200, it will not see EM4100 tags.");
        remember_types(op);
        return;
    }
    rfid_op_fail(
        op, RFID_ERROR_NOT_SUPPORTED,
        "rfidd cannot confirm that this module is an RWD QT, so it cannot choose between EM4100 "
        "and MCRF200 in the EEPROM. Ask for em4100 and mcrf200 together. If the module is a QT, "
        "ask for hitag2 once: a successful change of tag family confirms it.");
}

static void on_family_set(RfidOp *op)
{
    Types *self = (Types *)op;
    const RfidReaderStatus *status = rfid_reader_status(op->reader);
    RwdNotes *notes = rwd_notes(&status->profile->notes);
    gboolean needs_choice = self->types == RFID_TAG_EM4100 || self->types == RFID_TAG_MCRF200;

    op->must_complete = FALSE;
    if (op->result.outcome != RFID_OK) {
        rfid_eeprom_op_fail(op);
    } else if (rwd_is_qt(notes, status->firmware)) {
        rfid_eeprom_plan_types(self->eeprom.writes, &notes->eeprom, self->types, op->call != NULL);
        rfid_eeprom_op_write(&self->eeprom, remember_types);
    } else if (needs_choice && op->result.count != self->types) {
        refuse_to_choose(op, self->types);
    } else {
        remember_types(op);
    }
}

static void set_family(Types *self)
{
    RfidOp *op = &self->eeprom.op;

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
