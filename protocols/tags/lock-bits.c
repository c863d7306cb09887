/* Locks of the chips that have one configuration bit to a group of pages. */
#include "protocols/tags/lock-bits.h"

#include "common/error.h"

/* Once the configuration page itself is locked, no lock comes off again. */
static RfidPages locked_for_good(const RfidChip *chip, const guint8 *config)
{
    RfidPages locked = rfid_chip_locked_pages(chip, config);

    if (rfid_pages_has(locked, chip->config_page))
        return locked;
    for (const RfidLockBit *bit = chip->lock_bits; bit->count; bit++)
        if (!bit->one_way)
            locked &= ~rfid_lock_bit_pages(bit);
    return locked;
}

static char *name_groups(const RfidImage *image)
{
    GString *text = g_string_new(NULL);

    for (const RfidLockBit *bit = image->chip->lock_bits; bit->count; bit++) {
        if (bit->first >= image->tag.page_count)
            continue;
        g_string_append_printf(text, "%s%u", text->len ? ", " : "", bit->first);
        if (bit->count > 1)
            g_string_append_printf(text, "-%u", bit->first + bit->count - 1);
    }
    return g_string_free(text, FALSE);
}

gboolean rfid_lock_bits_change(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                               GError **error)
{
    const RfidChip *chip = image->chip;
    RfidPages wanted = rfid_pages_range(change->first, change->count);
    RfidPages covered = RFID_NO_PAGES;

    for (const RfidLockBit *bit = chip->lock_bits; bit->count; bit++) {
        if (!rfid_pages_any(rfid_lock_bit_pages(bit) & wanted))
            continue;
        covered |= rfid_lock_bit_pages(bit);
        if (change->lock != chip->zero_locks)
            config[bit->byte] |= bit->mask;
        else
            config[bit->byte] &= ~bit->mask;
    }
    if (rfid_pages_equal(covered, wanted))
        return TRUE;

    g_autofree char *groups = name_groups(image);
    g_autofree char *asked = rfid_pages_format(wanted);
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "A %s locks pages in the groups %s, and %s cannot be made from these groups. "
                     "Name whole groups.",
                     chip->name, groups, asked);
}

gboolean rfid_lock_bits_judge(const RfidImage *image, const guint8 *config, RfidVerdict *verdict,
                              GError **error)
{
    const RfidChip *chip = image->chip;
    const guint8 *old = rfid_image_config(image);
    RfidPages before = rfid_chip_locked_pages(chip, old);
    RfidPages after = rfid_chip_locked_pages(chip, config);
    RfidPages stuck = locked_for_good(chip, old) & ~after;
    RfidPages sealed = locked_for_good(chip, config) & ~locked_for_good(chip, old);
    RfidPages all = rfid_image_pages(image);

    if (rfid_pages_any(stuck)) {
        g_autofree char *list = rfid_pages_format(stuck);
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "The lock on %s of this %s is permanent and cannot be undone.", list,
                         chip->name);
    }
    rfid_verdict_say_pages(verdict, "locks", after & ~before & ~sealed & all);
    rfid_verdict_say_pages(verdict, "permanently locks", sealed & all);
    rfid_verdict_say_pages(verdict, "unlocks", before & ~after & all);
    verdict->permanent |= rfid_pages_any(sealed);
    return TRUE;
}
