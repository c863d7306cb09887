/* The table of chips. */
#include "protocols/tags/chip-table.h"

extern const RfidChip rfid_chip_em4x50, rfid_chip_hitag1, rfid_chip_hitag2, rfid_chip_hitag_s;

const RfidChip *rfid_chip_find(RfidTagType type)
{
    switch (type) {
    case RFID_TAG_EM4X50:
        return &rfid_chip_em4x50;
    case RFID_TAG_HITAG1:
        return &rfid_chip_hitag1;
    case RFID_TAG_HITAG2:
        return &rfid_chip_hitag2;
    case RFID_TAG_HITAG_S:
        return &rfid_chip_hitag_s;
    default:
        return NULL;
    }
}
