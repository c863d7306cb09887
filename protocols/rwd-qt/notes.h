/* What is remembered of an RWD QT across replugs and restarts. */
#pragma once

#include "protocols/notes.h"
#include "protocols/rwd-qt/eeprom.h"

typedef struct {
    RfidEeprom eeprom;
} RwdNotes;

extern const RfidNotesClass rwd_notes_class;

RwdNotes *rwd_notes(RfidNotes *notes);
