/* What is remembered of an RWD QT across replugs and restarts. */
#pragma once

#include "protocols/notes.h"
#include "protocols/rwd-qt/eeprom.h"
#include "protocols/tags/byte-order.h"

typedef struct {
    RfidEeprom eeprom;
    RfidByteOrders orders;
    gboolean has_changed_family; /* Only a QT can do that */
} RwdNotes;

extern const RfidNotesClass rwd_notes_class;

RwdNotes *rwd_notes(RfidNotes *notes);
/* Whether the reader is known to have the QT's EEPROM map. Single-family modules have another. */
gboolean rwd_is_qt(const RwdNotes *notes, const char *banner);
