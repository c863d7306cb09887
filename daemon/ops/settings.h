/* The operations on a reader. Each takes its arguments from the call, or fails at once. */
#pragma once

#include "daemon/engine/reader.h"

typedef RfidOp *RfidReaderOpNew(RfidCall *call, RfidReader *reader, GError **error);

RfidReaderOpNew rfid_op_beep, rfid_op_flash, rfid_op_reset;
RfidReaderOpNew rfid_op_set_enabled, rfid_op_set_types;
RfidReaderOpNew rfid_op_configure, rfid_op_set_allow_list, rfid_op_factory_reset;

/* The daemon's own: puts a reader that serves one family at a time into the configured one. */
RfidOp *rfid_op_configured_types(RfidTagTypes types);
