/* Hitag 1. In page 1 a 0 locks, the opposite of Hitag S. */
#include "protocols/tags/hitag1.h"

#include "common/error.h"
#include "protocols/tags/lock-bits.h"

enum {
    BLOCKS_BYTE,
    MODE_BYTE
};

enum {
    MODE_CONFIG_WRITABLE = 0x10,
    MODE_PUBLIC = 0x01,
    MODE_RESERVED = 0xFF & ~(MODE_CONFIG_WRITABLE | MODE_PUBLIC),
    /* Tags are delivered with 77 or 37. */
    MODE_AS_DELIVERED = 0x37,
    MODE_VARIES = 0x40,
    ALL_BLOCKS_WRITABLE = 0xFF,
};

/* The pages that MODE_PUBLIC switches. */
#define SWITCHED_PAGES rfid_pages_range(RFID_HITAG1_FIRST_PUBLIC_PAGE, 16)

static gboolean has_delivered_mode(const guint8 *page1, guint8 bits)
{
    return ((page1[MODE_BYTE] ^ MODE_AS_DELIVERED) & bits & ~MODE_VARIES) == 0;
}

gboolean rfid_hitag1_is_typical(const guint8 *page1)
{
    return page1[BLOCKS_BYTE] == ALL_BLOCKS_WRITABLE || has_delivered_mode(page1, MODE_RESERVED);
}

gboolean rfid_hitag1_is_as_delivered(const guint8 *page1)
{
    return page1[BLOCKS_BYTE] == ALL_BLOCKS_WRITABLE && has_delivered_mode(page1, G_MAXUINT8);
}

/*
 * The last two bytes are the user's, and can look like anything. The second condition makes a
 * mistake harmless, as the tag would then refuse every write to the page.
 */
gboolean rfid_hitag1_is_in_air_order(const guint8 *page1)
{
    return rfid_hitag1_is_typical(page1) &&
           !(page1[RFID_PAGE_SIZE - 1 - MODE_BYTE] & MODE_CONFIG_WRITABLE);
}

static RfidPages may_hide(const RfidImage *image)
{
    return rfid_image_config(image) ? RFID_NO_PAGES
                                    : SWITCHED_PAGES | RFID_PAGE(RFID_HITAG_CONFIG_PAGE);
}

static void add_access(const RfidImage *image, RfidAccess *access)
{
    const guint8 *config = rfid_image_config(image);

    if (config && !(config[MODE_BYTE] & MODE_PUBLIC))
        access->hidden |= SWITCHED_PAGES;
}

static void describe(const RfidImage *image, GPtrArray *sentences)
{
    const guint8 *config = rfid_image_config(image);

    g_ptr_array_add(sentences, g_strdup(config[MODE_BYTE] & MODE_PUBLIC
                                            ? "Pages 16-63 are public."
                                            : "Pages 32-63 are public, and 16-31 secret."));
    g_ptr_array_add(sentences, g_strdup(config[MODE_BYTE] & MODE_CONFIG_WRITABLE
                                            ? "The configuration can be changed."
                                            : "The configuration is locked permanently."));
}

static gboolean judge(const RfidImage *image, guint page, const guint8 *data, RfidVerdict *verdict,
                      GError **error)
{
    const guint8 *old = rfid_image_config(image);
    guint8 changed = data[MODE_BYTE] ^ old[MODE_BYTE];

    if (!rfid_lock_bits_judge(image, data, verdict, error))
        return FALSE;
    if (!(old[MODE_BYTE] & MODE_CONFIG_WRITABLE))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "Page 1 of this Hitag 1 is locked permanently, so its configuration "
                         "cannot be changed.");

    if (changed & MODE_PUBLIC)
        rfid_verdict_say(verdict,
                         data[MODE_BYTE] & MODE_PUBLIC
                             ? "It makes pages 16-31 public."
                             : "It makes pages 16-31 secret, so this reader cannot access them.");
    if (changed & MODE_RESERVED) {
        rfid_verdict_say(verdict, "It changes reserved bits, which must be kept.");
        verdict->locks_out |= RFID_PAGE(page);
    }
    return TRUE;
}

static gboolean change_lock(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error)
{
    if (change->hide &&
        !rfid_pages_equal(rfid_pages_range(change->first, change->count), SWITCHED_PAGES))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A Hitag 1 can hide only pages 16-31, all together.");
    if (change->hide)
        config[MODE_BYTE] &= ~MODE_PUBLIC;
    return rfid_lock_bits_change(image, change, config, error);
}

const RfidChip rfid_chip_hitag1 = {
    .name = "Hitag 1",
    .roles =
        (const RfidRoleRange[]){
            {0, 1, RFID_ROLE_UID},
            {1, 1, RFID_ROLE_CONFIGURATION},
            {2, 2, RFID_ROLE_KEY},
            {4, 12, RFID_ROLE_SECRET},
            {0},
        },
    /* Sources differ on whether these are one-way. The stricter reading stands. */
    .lock_bits =
        (const RfidLockBit[]){
            {1, 1, MODE_BYTE, MODE_CONFIG_WRITABLE, TRUE},
            {2, 2, BLOCKS_BYTE, 0x40, TRUE},
            {4, 4, BLOCKS_BYTE, 0x80, TRUE},
            {8, 4, BLOCKS_BYTE, 0x20, TRUE},
            {12, 4, BLOCKS_BYTE, 0x10, TRUE},
            {16, 4, BLOCKS_BYTE, 0x08, TRUE},
            {20, 4, BLOCKS_BYTE, 0x04, TRUE},
            {24, 4, BLOCKS_BYTE, 0x02, TRUE},
            {28, 4, BLOCKS_BYTE, 0x01, TRUE},
            {0},
        },
    .zero_locks = TRUE,
    .config_page = RFID_HITAG_CONFIG_PAGE,
    .settings = RFID_LOW_PAGES(1 << RFID_HITAG_CONFIG_PAGE),
    .access = add_access,
    .may_hide = may_hide,
    .describe = describe,
    .judge = judge,
    .change_lock = change_lock,
};
