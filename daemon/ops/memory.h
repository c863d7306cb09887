/* The operations on a tag. Each takes its arguments from the call, or fails at once. */
#pragma once

#include "daemon/engine/reader.h"

typedef RfidOp *RfidTagMethod(RfidCall *call, RfidReader *reader, const RfidTag *tag,
                              GError **error);

RfidTagMethod rfid_op_read, rfid_op_dump, rfid_op_describe;
RfidTagMethod rfid_op_write, rfid_op_lock, rfid_op_unlock, rfid_op_set_password;
RfidTagMethod rfid_op_read_ndef, rfid_op_write_ndef;
RfidTagMethod rfid_op_halt;

/* Whether reading this tag can give passwords that the caller did not supply. */
gboolean rfid_op_may_show_passwords(const RfidReader *reader, const RfidTag *tag);
