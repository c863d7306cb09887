/* The RWD QT's driver, and the requests that only it takes. */
#pragma once

#include "protocols/driver.h"

enum {
    /* Serve the family of tag.type. The result's count is the last read-only type that it read. */
    RWD_REQUEST_SET_FAMILY = RFID_REQUEST_FIRST_OWN,
    RWD_REQUEST_WRITE_EEPROM, /* data[0] to the address first */
    RWD_REQUEST_FACTORY_RESET,
};

extern const RfidDriverClass rfid_driver_rwd_qt;
