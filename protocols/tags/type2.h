/* The chips of Type 2 tags, as the safe write needs to know them. */
#pragma once

#include "protocols/tags/chip.h"

const RfidChip *rfid_type2_chip(const RfidTag *tag);
