/* The table of chips. */
#pragma once

#include "protocols/tags/chip.h"

/* NULL for a type without memory. */
const RfidChip *rfid_chip_find(const RfidTag *tag);
