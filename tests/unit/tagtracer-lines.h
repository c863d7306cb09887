/* The TagTracer Multi's lines, and the steps that most tests of its driver begin with. */
#pragma once

#include "tests/unit/rig.h"

#define LINE(text) "'" text "\r\n'"
#define BANNER LINE("MULTITAG 0.12a")

#define EM4X50 rig_tag("em4x50", "0A1B2C3D")
#define EM4X50_LINE LINE("T0A1B2C3D")

static inline void wake(Rig *rig, const char *reply)
{
    exchange(rig, "'z'", reply);
    rig_time_out(rig);
}

static inline void get_in_step(Rig *rig)
{
    wake(rig, LINE("S"));
    exchange(rig, "'V'", BANNER);
}

static inline void identify(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    get_in_step(rig);
    exchange(rig, "'X'", BANNER);
    assert_events(rig, "ok");
}

static inline void select_em4x50(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = EM4X50);
    wake(rig, LINE("S"));
    exchange(rig, "'R20'", EM4X50_LINE);
    assert_events(rig, "ok");
}
