/* The fault and its message for what the diagnosis has found. */
#pragma once

#include "daemon/engine/spec.h"
#include "protocols/diagnosis/burst.h"

#define RFID_BAD_CHECKSUMS                                                                         \
    "Frames arrive, but their checksums are wrong. Check the driver's name, the wiring and the "   \
    "power; some clones compute them wrongly, and cannot be trusted."

const char *rfid_finding_code(const RfidFinding *finding);
/* The message never quotes the bytes, as they may be a door key. */
char *rfid_finding_message(const RfidFinding *finding, const RfidSpec *spec,
                           gboolean on_session_bus);
