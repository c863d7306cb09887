/* The table of chips. */
#include "protocols/tags/chip-table.h"

#include "protocols/tags/type2.h"

extern const RfidChip rfid_chip_em4x50, rfid_chip_hitag1, rfid_chip_hitag2, rfid_chip_hitag_s;

const RfidChip *rfid_chip_find(const RfidTag *tag)
{
    switch (tag->type) {
    case RFID_TAG_EM4X50:
        return &rfid_chip_em4x50;
    case RFID_TAG_HITAG1:
        return &rfid_chip_hitag1;
    case RFID_TAG_HITAG2:
        return &rfid_chip_hitag2;
    case RFID_TAG_HITAG_S:
        return &rfid_chip_hitag_s;
    case RFID_TAG_NTAG:
        return rfid_type2_chip(tag);
    default:
        return NULL;
    }
}
