/* What holds for every chip, worked out from its tables. */
#include "protocols/tags/chip.h"

#include "protocols/tags/lock-bits.h"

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

RfidRole rfid_chip_role(const RfidChip *chip, guint page)
{
    for (const RfidRoleRange *range = chip->roles; range->count; range++)
        if (page >= range->first && page < range->first + range->count)
            return range->role;
    return RFID_ROLE_USER;
}

RfidPages rfid_chip_pages_in_role(const RfidChip *chip, RfidRole role)
{
    RfidPages pages = 0;

    for (guint page = 0; page < RFID_MAX_PAGES; page++)
        if (rfid_chip_role(chip, page) == role)
            pages |= RFID_PAGE(page);
    return pages;
}

RfidPages rfid_chip_dangerous_pages(const RfidChip *chip)
{
    RfidPages pages = 0;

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
    };

    return names[role];
}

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
    const guint8 *config = rfid_image_config(image);
    RfidAccess access = {.hidden = rfid_chip_pages_in_role(chip, RFID_ROLE_SECRET) |
                                   rfid_chip_pages_in_role(chip, RFID_ROLE_KEY)};

    if (chip->lock_bits && config)
        access.locked = rfid_lock_bits_locked(chip, config);
    else if (chip->lock_bits)
        access.unknown = rfid_lock_bits_lockable(chip) & ~access.hidden;
    if (chip->access)
        chip->access(image, &access);
    return access;
}

const char *rfid_image_access_name(const RfidImage *image, guint page)
{
    RfidAccess access = rfid_image_access(image);
    RfidRole role = rfid_chip_role(image->chip, page);
    RfidPages bit = RFID_PAGE(page);

    if (access.write_only & bit)
        return "write-only";
    if (access.hidden & bit)
        return access.locked & bit ? "hidden-locked" : "hidden";
    if (role == RFID_ROLE_UID || role == RFID_ROLE_DEVICE_ID)
        return "read-only";
    if (access.unknown & bit)
        return "unknown";
    return access.locked & bit ? "locked" : "read-write";
}

GStrv rfid_image_describe(const RfidImage *image)
{
    GPtrArray *sentences = g_ptr_array_new();
    RfidAccess access = rfid_image_access(image);
    RfidPages all = rfid_image_pages(image);

    if (rfid_image_config(image)) {
        image->chip->describe(image, sentences);
        rfid_describe_pages(sentences, "Locked against writing", access.locked & all);
        if (!((access.locked | access.unknown) & all))
            g_ptr_array_add(sentences, g_strdup("No page is locked."));
    } else {
        g_ptr_array_add(sentences, g_strdup("The configuration cannot be read for certain."));
    }
    rfid_describe_pages(sentences, "Hidden", access.hidden & all);
    g_ptr_array_add(sentences, NULL);
    return (GStrv)g_ptr_array_free(sentences, FALSE);
}

void rfid_describe_pages(GPtrArray *sentences, const char *label, RfidPages pages)
{
    g_autofree char *list = rfid_pages_format(pages);

    if (pages)
        g_ptr_array_add(sentences, g_strdup_printf("%s: %s.", label, list));
}

void rfid_verdict_say(RfidVerdict *verdict, const char *format, ...)
{
    va_list args;

    if (verdict->summary->len)
        g_string_append_c(verdict->summary, ' ');
    va_start(args, format);
    g_string_append_vprintf(verdict->summary, format, args);
    va_end(args);
}

void rfid_verdict_say_pages(RfidVerdict *verdict, const char *verb, RfidPages pages)
{
    g_autofree char *list = rfid_pages_format(pages);

    if (pages)
        rfid_verdict_say(verdict, "It %s %s.", verb, list);
}
