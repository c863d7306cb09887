/* The RWD QT's replies, and the step that most tests of its driver begin with. */
#pragma once

#include "tests/unit/rig.h"

/* The first letter and the names are the manual's; the version and date are made up. */
#define HITAG2_BANNER "'a IDE RWD H2 (SEC_COM V1.00) 01/02/20)' 00"
#define HITAG1_BANNER "'b IDE RWD H1 (SEC_COM V1.00) 01/02/20)' 00"
#define READ_ONLY_BANNER "'c IDE RD H400X/MC200 (SEC_COM V1.00) 01/02/20)' 00"

#define POLL "'R' 00"
#define NO_TAG "C0"
#define NO_SUCH_PAGE "D2"
#define UID "D6 311E4572"

#define HITAG_S rig_tag("hitag-s", "311E4572")

static inline void identify(Rig *rig, const char *banner)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, "'z'", banner);
    assert_events(rig, "ok");
}
