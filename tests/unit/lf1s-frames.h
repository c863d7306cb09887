/* The OEM-LF1S manual's example frames, and the steps that most tests of its driver begin with. */
#pragma once

#include "tests/unit/rig.h"

#define VERSION "AA 00 01 51 50 BB"
#define VERSION_REPLY "AA FF 07 00 48 69 74 61 67 53 F8 BB"
#define ANTENNA_OFF "AA 00 02 54 00 56 BB"
#define EM4100_ID "AA 00 01 57 56 BB"
#define EM4100_REPLY "AA 00 06 00 01 0F C3 4E 30 B5 BB"
#define S_REQUEST "AA 00 01 58 59 BB"
#define S_SELECT "AA 00 05 59 31 1E 45 72 44 BB"
#define S_READ_UID "AA 00 02 5A 00 58 BB"
#define S_UID "AA FF 05 00 31 1E 45 72 E2 BB"
#define S_CONFIG "AA FF 05 00 CA 00 00 AA 9A BB"
#define S_DONE "AA FF 01 00 FE BB"
#define H1_REQUEST "AA 00 01 70 71 BB"
#define H1_SELECT "AA 00 05 71 31 1E 45 72 6C BB"
#define H1_READ_UID "AA 00 02 75 00 77 BB"
#define H1_UID "AA 00 05 00 31 1E 45 72 1D BB"
#define H1_CONFIG "AA 00 05 00 CA 00 00 AA 65 BB"
#define H1_DONE "AA 00 01 00 01 BB"
#define READ_BLOCK_6 "AA 00 02 76 06 72 BB"
#define BLOCK_6 "AA 00 11 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 01 BB"

/* Not among the examples. */
#define FAIL "AA FF 01 01 FF BB"
#define ANTENNA_ON "AA 00 02 54 01 57 BB"
#define OTHER_UID "AA FF 05 00 21 A5 B4 73 B9 BB"
#define RESERVED_SIZE_CONFIG "AA FF 05 00 CB 00 00 AA 9B BB"
#define HITAG1_CONFIG "AA FF 05 00 FF 77 AA 00 D8 BB"

#define HITAG_S rig_tag("hitag-s", "311E4572")
#define HITAG_1 rig_tag("hitag1", "311E4572")

static inline void identify(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, VERSION, VERSION_REPLY);
    assert_events(rig, "ok");
}

/* Begins a round of requests, in which the first, for an EM4100, finds none. */
static inline void scan_for_hitag(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, EM4100_ID, FAIL);
    assert_events(rig, "missed");
}
