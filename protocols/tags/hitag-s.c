/* Hitag S. Page 1 is CON0 CON1 CON2 and a reserved byte, and a 1 locks. */
#include "protocols/tags/hitag-s.h"

#include "common/error.h"
#include "protocols/tags/lock-bits.h"

enum {
    CON0,
    CON1,
    CON2,
    RESERVED
};

enum {
    CON0_MARK = 0xC0,
    CON0_TYPICAL_BITS = 0xE8, /* C9, CA and DA agree in these */
    CON0_TYPICAL = 0xC8,
    CON0_SIZE = 0x03,
    CON1_AUTHENTICATION = 0x80,
    CON1_TALK_FIRST_SIGNAL = 0x70, /* Coding and rate */
    CON1_UNUSUAL_SIGNAL = 0x60,
    CON1_TALK_FIRST_MODE = 0x0C,
    CON1_LCON = 0x02,
    CON1_LKP = 0x01,
};

gboolean rfid_hitag_s_is_in_air_order(const guint8 *page1)
{
    return (page1[CON0] & CON0_MARK) == CON0_MARK;
}

/* A Hitag 1's second byte, as delivered, would be a mode that these readers cannot read. */
gboolean rfid_hitag_s_is_typical(const guint8 *page1)
{
    return (page1[CON0] & CON0_TYPICAL_BITS) == CON0_TYPICAL &&
           !((page1[CON1] & CON1_UNUSUAL_SIGNAL) == CON1_UNUSUAL_SIGNAL &&
             page1[CON1] & CON1_TALK_FIRST_MODE);
}

gboolean rfid_hitag_s_is_as_delivered(const guint8 *page1)
{
    static const guint8 delivered[][RFID_PAGE_SIZE] = {{0xCA, 0x00, 0x00, 0xAA},
                                                       {0xC9, 0x00, 0x00, 0xAA},
                                                       {0xCA, 0x24, 0x00, 0x00},
                                                       {0xDA, 0xA4, 0x00, 0x00}};

    for (guint i = 0; i < G_N_ELEMENTS(delivered); i++)
        if (memcmp(page1, delivered[i], RFID_PAGE_SIZE) == 0)
            return TRUE;
    return FALSE;
}

guint rfid_hitag_s_size(guint8 con0)
{
    static const guint sizes[] = {1, RFID_HITAG_S_SMALL_PAGES, RFID_HITAG_PAGES, 0};

    return sizes[con0 & CON0_SIZE];
}

gboolean rfid_hitag_s_has_typical_uid(const guint8 *uid)
{
    return uid[RFID_UID_SIZE - 1] >> 4 >= 7;
}

static const RfidLockBit lock_bits[] = {
    {1, 1, CON1, CON1_LCON, TRUE},
    {2, 2, CON1, CON1_LKP, FALSE},
    {4, 2, CON2, 0x80, FALSE},
    {6, 2, CON2, 0x40, FALSE},
    {8, 4, CON2, 0x20, FALSE},
    {12, 4, CON2, 0x10, FALSE},
    {16, 8, CON2, 0x08, FALSE},
    {24, 8, CON2, 0x04, FALSE},
    {32, 16, CON2, 0x02, FALSE},
    {48, 16, CON2, 0x01, FALSE},
    {0},
};

guint rfid_hitag_s_added_locks(const guint8 *old, const guint8 *config)
{
    guint8 with_locks[RFID_PAGE_SIZE];
    guint groups = 0;

    memcpy(with_locks, old, sizeof with_locks);
    for (guint i = 0; lock_bits[i].count; i++) {
        const RfidLockBit *bit = &lock_bits[i];

        if (config[bit->byte] & ~old[bit->byte] & bit->mask) {
            with_locks[bit->byte] |= bit->mask;
            groups |= 1 << i;
        }
    }
    return memcmp(with_locks, config, sizeof with_locks) == 0 ? groups : 0;
}

static void describe(const RfidImage *image, GPtrArray *sentences)
{
    const guint8 *config = rfid_image_config(image);

    g_ptr_array_add(sentences, g_strdup_printf("It has %u pages (%u bits).", image->tag.page_count,
                                               image->tag.page_count * 32));
    g_ptr_array_add(sentences, g_strdup(config[CON1] & CON1_AUTHENTICATION
                                            ? "Authentication is required."
                                            : "Plain mode: no authentication is required."));
    g_ptr_array_add(sentences,
                    g_strdup(config[CON1] & CON1_TALK_FIRST_MODE ? "The tag talks first."
                                                                 : "The tag waits to be asked."));
    g_ptr_array_add(sentences,
                    g_strdup(config[CON1] & CON1_LCON
                                 ? "LCON is set: the mode is fixed, and locks are permanent."
                                 : "LCON is clear: the mode and the locks can be changed."));
}

static gboolean judge(const RfidImage *image, guint page, const guint8 *data, RfidVerdict *verdict,
                      GError **error)
{
    const guint8 *old = rfid_image_config(image);
    guint8 changed = data[CON1] ^ old[CON1];

    if (data[CON0] != old[CON0])
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "CON0, the first byte of page 1, is read-only and must stay %02X. "
                         "The page's order is CON0 CON1 CON2 reserved.",
                         old[CON0]);
    if (!rfid_lock_bits_judge(image, data, verdict, error))
        return FALSE;
    if (changed && old[CON1] & CON1_LCON)
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "LCON is set on this Hitag S, so CON1, which also holds the lock on "
                         "pages 2-3, is permanently read-only.");

    if (changed & data[CON1] & CON1_AUTHENTICATION) {
        rfid_verdict_say(verdict, "It turns on authentication, which no supported reader can do.");
        verdict->locks_out |= RFID_PAGE(page);
    }
    if (changed & CON1_TALK_FIRST_MODE && data[CON1] & CON1_TALK_FIRST_MODE) {
        rfid_verdict_say(verdict, "It makes the tag talk first.");
        verdict->locks_out |= RFID_PAGE(page);
    } else if (changed & (CON1_TALK_FIRST_MODE | CON1_TALK_FIRST_SIGNAL)) {
        rfid_verdict_say(verdict, "It changes the tag-talks-first settings.");
    }
    if (data[RESERVED] != old[RESERVED])
        rfid_verdict_say(verdict, "It changes the reserved byte, which should be kept.");
    return TRUE;
}

static gboolean change_lock(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error)
{
    if (change->hide)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "A Hitag S cannot hide pages. Lock them against writing only.");
    return rfid_lock_bits_change(image, change, config, error);
}

const RfidChip rfid_chip_hitag_s = {
    .name = "Hitag S",
    .roles = (const RfidRoleRange[]){{0, 1, RFID_ROLE_UID}, {1, 1, RFID_ROLE_CONFIGURATION}, {0}},
    .lock_bits = lock_bits,
    .config_page = RFID_HITAG_CONFIG_PAGE,
    .settings = RFID_LOW_PAGES(1 << RFID_HITAG_CONFIG_PAGE),
    .describe = describe,
    .judge = judge,
    .change_lock = change_lock,
};
