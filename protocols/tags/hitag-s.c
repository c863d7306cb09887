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
    CON0_SIZE = 0x03,
    CON1_AUTHENTICATION = 0x80,
    CON1_TALK_FIRST_SIGNAL = 0x70, /* Coding and rate */
    CON1_TALK_FIRST_MODE = 0x0C,
    CON1_LCON = 0x02,
    CON1_LKP = 0x01,
};

static gboolean could_be_con0(guint8 byte)
{
    return (byte & CON0_MARK) == CON0_MARK;
}

RfidByteOrder rfid_hitag_s_order(const guint8 *page1)
{
    if (could_be_con0(page1[CON0]) == could_be_con0(page1[RESERVED]))
        return RFID_ORDER_UNCLEAR;
    return could_be_con0(page1[CON0]) ? RFID_ORDER_AIR : RFID_ORDER_REVERSED;
}

gboolean rfid_hitag_s_is_plausible(const guint8 *page1)
{
    return could_be_con0(page1[CON0]) || could_be_con0(page1[RESERVED]);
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

gboolean rfid_hitag_s_only_seals(const guint8 *old, const guint8 *config)
{
    return config[CON0] == old[CON0] && config[CON2] == old[CON2] &&
           config[RESERVED] == old[RESERVED] && (config[CON1] ^ old[CON1]) == CON1_LCON;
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
                         "pages 2-3, is read-only for good.");

    if (changed & data[CON1] & CON1_AUTHENTICATION) {
        rfid_verdict_say(verdict, "It turns on authentication, which no supported reader has.");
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
    .lock_bits =
        (const RfidLockBit[]){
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
        },
    .config_page = RFID_HITAG_CONFIG_PAGE,
    .settings = RFID_LOW_PAGES(1 << RFID_HITAG_CONFIG_PAGE),
    .describe = describe,
    .judge = judge,
    .change_lock = change_lock,
};
