/* The table of all readers' drivers. */
#pragma once

#include "protocols/driver.h"

/* Ends with NULL. The driver auto is not in it. */
extern const RfidDriverClass *const rfid_driver_table[];
