/* SetEnabled, and the steps that end every change to a reader's profile. */
#include "daemon/ops/settings.h"

#include "daemon/ops/reader-ops.h"

static void on_saved(RfidOp *op)
{
    if (op->save_error && op->call)
        rfid_op_fail(op, RFID_ERROR_FAILED, "The setting lasts only until rfidd stops. %s",
                     op->save_error->message);
    else
        rfid_op_succeed(op, NULL);
}

static void remember(RfidOp *op)
{
    rfid_reader_apply_profile(op->reader);
    op->awaits_look = op->must_complete = TRUE;
    rfid_reader_save_profile(op->reader, op, on_saved);
}

static void set_enabled(RfidOp *op)
{
    gboolean enabled;

    g_variant_get(op->call->arguments, "(b)", &enabled);
    rfid_reader_status(op->reader)->profile->disabled = !enabled;
    remember(op);
}

RfidOp *rfid_op_set_enabled(RfidCall *call, RfidReader *reader, GError **error)
{
    static const RfidOpClass klass = {.size = sizeof(RfidOp), .writes = TRUE, .begin = set_enabled};
    RfidOp *op = rfid_op_new(&klass, call, NULL);

    op->works_offline = TRUE;
    return op;
}

void rfid_settings_remember_types(RfidOp *op, RfidTagTypes types)
{
    RfidProfile *profile = rfid_reader_status(op->reader)->profile;

    if (op->call) {
        profile->types = types;
        profile->types_override_config = TRUE;
    }
    rfid_reader_set_fault(op->reader, NULL, NULL);
    remember(op);
}
