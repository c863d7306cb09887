/* The operations on a tag. Each takes its arguments from the call, or fails at once. */
#pragma once

#include "daemon/engine/reader.h"

typedef RfidOp *RfidTagOpNew(RfidCall *call, RfidReader *reader, const RfidTag *tag,
                             GError **error);

RfidTagOpNew rfid_op_read, rfid_op_dump, rfid_op_describe;
RfidTagOpNew rfid_op_write, rfid_op_lock, rfid_op_unlock, rfid_op_set_password;
RfidTagOpNew rfid_op_halt;
