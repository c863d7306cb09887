/* The steps that end every change to a reader's profile. */
#pragma once

#include "daemon/engine/reader.h"

/* Stores the types in the profile, if a client asked for them, and answers once that is saved. */
void rfid_settings_remember_types(RfidOp *op, RfidTagTypes types);
