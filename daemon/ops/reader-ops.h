/* The operations on a reader. Each takes its arguments from the call, or fails at once. */
#pragma once

#include "daemon/engine/reader.h"

typedef RfidOp *RfidReaderMethod(RfidCall *call, RfidReader *reader, GError **error);

RfidReaderMethod rfid_op_beep, rfid_op_flash, rfid_op_reset;
RfidReaderMethod rfid_op_set_enabled, rfid_op_set_types;
RfidReaderMethod rfid_op_configure, rfid_op_set_allow_list, rfid_op_factory_reset;

/* For RfidReaderContext.identified. Sets an RWD QT to the family that the configuration names. */
void rfid_apply_configured_types(RfidReader *reader, gboolean is_first);
