/* The methods of RwdQt1: Configure, SetAllowList and FactoryReset. */
#include "daemon/ops/reader-ops.h"
#include "daemon/ops/rwd-qt/eeprom.h"

/* A full list is 236 bytes, each in a polling cycle of its own. */
#define ALLOW_LIST_TIMEOUT_MS 300000

typedef struct {
    RfidEepromOp eeprom;
    const char *danger; /* What it does that needs force, or NULL */
    RfidOpStep run;
} RwdOp;

static void on_saved(RfidOp *op)
{
    if (op->save_error)
        rfid_op_fail(
            op, RFID_ERROR_FAILED,
            "The reader was changed, but rfidd could not save its record of the change. %s",
            op->save_error->message);
    else
        rfid_op_succeed(op, NULL);
}

/* A tag that the old settings hid from us may be lying there. */
static void conclude(RfidOp *op)
{
    rfid_reader_apply_profile(op->reader);
    rfid_reader_distrust(op->reader);
    op->awaits_look = op->must_complete = TRUE;
    rfid_reader_save_profile(op->reader, op, on_saved);
}

static void write_bytes(RfidOp *op)
{
    rfid_eeprom_op_write((RfidEepromOp *)op, conclude);
}

static void begin(RfidOp *op)
{
    RwdOp *self = (RwdOp *)op;
    const RfidReaderStatus *status = rfid_reader_status(op->reader);
    const char *danger = self->danger;

    if (!danger && !rwd_is_qt(rwd_notes(&status->profile->notes), status->firmware))
        danger = "rfidd cannot confirm that this module is an RWD QT. Its EEPROM may be laid out "
                 "differently, and the write could change the wrong setting.";
    if (danger && !rfid_call_flag(op->call, "force"))
        rfid_op_fail(op, RFID_ERROR_DANGEROUS, "%s It needs force to go ahead.", danger);
    else if (rfid_call_flag(op->call, "dry-run"))
        rfid_op_succeed(op, NULL);
    else
        self->run(op);
}

static void ending(RfidOp *op)
{
    if (op->error && ((RfidEepromOp *)op)->sent)
        rfid_reader_distrust(op->reader);
    rfid_eeprom_op_ending(op);
}

#define RWD_OP_CLASS                                                                               \
    .size = sizeof(RwdOp), .writes = TRUE, .begin = begin, .ending = ending,                       \
    .finalize = rfid_eeprom_op_finalize

static gboolean plan_settings(RwdOp *self, GVariant *settings, GError **error)
{
    for (gsize i = 0; i < g_variant_n_children(settings); i++) {
        g_autoptr(GVariant) value = NULL;
        g_autofree char *key = NULL;

        g_variant_get_child(settings, i, "{sv}", &key, &value);
        if (!rfid_eeprom_plan_setting(self->eeprom.writes, key, value, error))
            return FALSE;
    }
    return self->eeprom.writes->len ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "Name at least one setting, such as polling-delay-ms.");
}

RfidOp *rfid_op_configure(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {RWD_OP_CLASS, .needs = RFID_CAN_CONFIGURE,
                                      .verb = "store settings"};
    RwdOp *self = rfid_eeprom_op_new(&klass, call);

    self->run = write_bytes;
    if (!plan_settings(self, call->options, error))
        rfid_op_free((RfidOp *)g_steal_pointer(&self));
    return (RfidOp *)self;
}

RfidOp *rfid_op_set_allow_list(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {RWD_OP_CLASS, .needs = RFID_CAN_ALLOW_LIST,
                                      .verb = "store an allow list",
                                      .timeout_ms = ALLOW_LIST_TIMEOUT_MS};
    RwdOp *self = rfid_eeprom_op_new(&klass, call);
    g_autofree const char **ids = NULL;

    g_variant_get(call->arguments, "(^a&sa{sv})", &ids, NULL);
    self->run = write_bytes;
    self->eeprom.is_indivisible = TRUE;
    if (!ids[0])
        self->danger =
            "This empties the allow list, so that every tag switches the reader's relay.";
    if (!rfid_eeprom_plan_allow_list(self->eeprom.writes, ids, error))
        rfid_op_free((RfidOp *)g_steal_pointer(&self));
    return (RfidOp *)self;
}

static void on_reset(RfidOp *op)
{
    RfidProfile *profile = rfid_reader_status(op->reader)->profile;

    if (op->result.outcome != RFID_OK) {
        rfid_op_fail(op, op->result.outcome == RFID_LOST ? RFID_ERROR_TIMEOUT : RFID_ERROR_FAILED,
                     "The reader did not come back with its factory settings, and its allow list "
                     "may or may not be empty. Check its power, and try again.");
        return;
    }
    rfid_eeprom_note_factory_reset(&rwd_notes(&profile->notes)->eeprom, RFID_BYTE_WRITTEN);
    profile->types = 0;
    profile->types_override_config = TRUE;
    rfid_reader_set_fault(op->reader, NULL, NULL);
    conclude(op);
}

static void send_reset(RfidOp *op)
{
    op->must_complete = rfid_op_ask(op, (RfidRequest){.kind = RWD_REQUEST_FACTORY_RESET}, on_reset);
    ((RfidEepromOp *)op)->sent = op->must_complete;
}

static void mark_reset(RfidOp *op)
{
    rfid_eeprom_note_factory_reset(
        &rwd_notes(&rfid_reader_status(op->reader)->profile->notes)->eeprom, RFID_BYTE_TRIED);
    rfid_reader_apply_profile(op->reader);
    rfid_reader_save_profile(op->reader, op, send_reset);
}

RfidOp *rfid_op_factory_reset(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {RWD_OP_CLASS, .needs = RFID_CAN_FACTORY_RESET,
                                      .verb = "be reset to factory settings"};
    RwdOp *self = rfid_eeprom_op_new(&klass, call);

    self->run = mark_reset;
    self->danger =
        "This erases the reader's settings and passwords, and empties its allow list, so "
        "that every tag switches its relay.";
    return (RfidOp *)self;
}
