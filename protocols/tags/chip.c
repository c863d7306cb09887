/* What holds for every chip, worked out from its tables. */
#include "protocols/tags/chip.h"

RfidRole rfid_chip_role(const RfidChip *chip, guint page)
{
    for (const RfidRoleRange *range = chip->roles; range->count; range++)
        if (page >= range->first && page < range->first + range->count)
            return range->role;
    return RFID_ROLE_USER;
}

RfidPages rfid_chip_pages_in_role(const RfidChip *chip, RfidRole role)
{
    RfidPages pages = RFID_NO_PAGES;
    RfidPages listed = RFID_NO_PAGES;

    for (const RfidRoleRange *range = chip->roles; range->count; range++) {
        listed |= rfid_pages_range(range->first, range->count);
        if (range->role == role)
            pages |= rfid_pages_range(range->first, range->count);
    }
    return role == RFID_ROLE_USER ? ~listed : pages;
}

RfidPages rfid_chip_dangerous_pages(const RfidChip *chip)
{
    RfidPages pages = RFID_NO_PAGES;

    for (const RfidRoleRange *range = chip->roles; range->count; range++)
        if (range->role >= RFID_ROLE_CONFIGURATION)
            pages |= rfid_pages_range(range->first, range->count);
    return pages;
}

const char *rfid_role_name(RfidRole role)
{
    static const char *const names[] = {
        [RFID_ROLE_USER] = "user",
        [RFID_ROLE_UID] = "uid",
        [RFID_ROLE_DEVICE_ID] = "device-id",
        [RFID_ROLE_SECRET] = "secret",
        [RFID_ROLE_CONFIGURATION] = "configuration",
        [RFID_ROLE_PROTECTION] = "protection",
        [RFID_ROLE_PASSWORD] = "password",
        [RFID_ROLE_KEY] = "key",
        [RFID_ROLE_RESERVED] = "reserved",
        [RFID_ROLE_ONE_TIME] = "one-time",
    };

    return names[role];
}

RfidPages rfid_lock_bit_pages(const RfidLockBit *bit)
{
    return rfid_pages_range(bit->first, bit->count);
}

RfidPages rfid_chip_locked_pages(const RfidChip *chip, const guint8 *config)
{
    RfidPages pages = RFID_NO_PAGES;

    for (const RfidLockBit *bit = chip->lock_bits; bit->count; bit++)
        if (((config[bit->byte] & bit->mask) == 0) == chip->zero_locks)
            pages |= rfid_lock_bit_pages(bit);
    return pages;
}

guint rfid_chip_lock_bit_page(const RfidChip *chip, const RfidLockBit *bit)
{
    return chip->config_page + bit->byte / RFID_PAGE_SIZE;
}

RfidPages rfid_chip_lock_pages(const RfidChip *chip, RfidPages pages)
{
    RfidPages found = RFID_NO_PAGES;

    for (const RfidLockBit *bit = chip->lock_bits; bit && bit->count; bit++)
        if (rfid_pages_any(rfid_lock_bit_pages(bit) & pages))
            found |= RFID_PAGE(rfid_chip_lock_bit_page(chip, bit));
    return rfid_pages_any(found) ? found : RFID_PAGE(chip->config_page);
}
