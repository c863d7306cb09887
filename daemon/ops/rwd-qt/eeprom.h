/* Writing bytes to an RWD QT's EEPROM, with a profile of each that survives a crash. */
#pragma once

#include "daemon/engine/reader.h"
#include "protocols/rwd-qt/notes.h"
#include "protocols/rwd-qt/rwd-qt.h"

typedef struct {
    RfidOp op;
    GArray *writes;          /* RfidEepromWrite */
    gboolean is_indivisible; /* Once begun, the bytes not reached count as tried too */

    /* eeprom.c */
    RfidEeprom before;
    gboolean is_marked;
    guint sent, done;
    RfidOpStep written;
} RfidEepromOp;

/* klass->size is that of a struct that begins with an RfidEepromOp. */
gpointer rfid_eeprom_op_new(const RfidOpClass *klass, RfidCall *call);
/* Writes every byte once, and stops at the first that fails. The caller saves the profile. */
void rfid_eeprom_op_write(RfidEepromOp *self, RfidOpStep then);
/* For the class. */
void rfid_eeprom_op_ending(RfidOp *op);
void rfid_eeprom_op_finalize(RfidOp *op);
/* Fails the operation for a request that the reader refused or did not answer. */
void rfid_eeprom_op_fail(RfidOp *op);
