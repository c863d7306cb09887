/* What the pages that were read say about a tag. */
#include "protocols/tags/image.h"

#include "protocols/tags/verdict.h"

RfidPages rfid_image_pages(const RfidImage *image)
{
    return rfid_pages_range(0, image->tag.page_count);
}

const guint8 *rfid_image_config(const RfidImage *image)
{
    guint page = image->chip->config_page;

    return image->state[page] == RFID_PAGE_OK ? image->data[page] : NULL;
}

gboolean rfid_image_is_zero(const RfidImage *image, guint page)
{
    static const guint8 zeros[RFID_PAGE_SIZE];

    return memcmp(image->data[page], zeros, sizeof zeros) == 0;
}

RfidPageState rfid_image_state(const RfidImage *image, guint page)
{
    if (image->state[page] == RFID_PAGE_OK && image->chip->judge_zeros &&
        rfid_image_is_zero(image, page))
        return image->chip->judge_zeros(image, page);
    return image->state[page];
}

RfidAccess rfid_image_access(const RfidImage *image)
{
    const RfidChip *chip = image->chip;
    RfidAccess access = {.hidden = rfid_chip_pages_in_role(chip, RFID_ROLE_SECRET) |
                                   rfid_chip_pages_in_role(chip, RFID_ROLE_KEY)};

    if (chip->lock_bits) {
        RfidPages unread = RFID_NO_PAGES;

        for (const RfidLockBit *bit = chip->lock_bits; bit->count; bit++)
            if (image->state[rfid_chip_lock_bit_page(chip, bit)] != RFID_PAGE_OK)
                unread |= rfid_lock_bit_pages(bit);
        access.locked = rfid_chip_locked_pages(chip, image->data[chip->config_page]) & ~unread;
        access.unknown = unread & ~access.hidden;
    }
    if (chip->access)
        chip->access(image, &access);
    return access;
}

const char *rfid_image_access_name(const RfidImage *image, guint page)
{
    RfidAccess access = rfid_image_access(image);
    RfidRole role = rfid_chip_role(image->chip, page);

    if (rfid_pages_has(access.write_only, page))
        return "write-only";
    if (rfid_pages_has(access.hidden, page))
        return rfid_pages_has(access.locked, page) ? "hidden-locked" : "hidden";
    if (role == RFID_ROLE_UID || role == RFID_ROLE_DEVICE_ID)
        return "read-only";
    if (rfid_pages_has(access.unknown, page))
        return "unknown";
    return rfid_pages_has(access.locked, page) ? "locked" : "read-write";
}

GStrv rfid_image_describe(const RfidImage *image)
{
    GPtrArray *sentences = g_ptr_array_new();
    RfidAccess access = rfid_image_access(image);
    RfidPages all = rfid_image_pages(image);

    if (rfid_image_config(image)) {
        image->chip->describe(image, sentences);
        rfid_describe_pages(sentences, "Locked against writing", access.locked & all);
        if (!rfid_pages_any((access.locked | access.unknown) & all))
            g_ptr_array_add(sentences, g_strdup("No page is locked."));
    } else {
        g_ptr_array_add(sentences, g_strdup("The configuration cannot be read reliably."));
    }
    rfid_describe_pages(sentences, "Hidden", access.hidden & all);
    g_ptr_array_add(sentences, NULL);
    return (GStrv)g_ptr_array_free(sentences, FALSE);
}
