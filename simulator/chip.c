/* What each chip lets a reader do to its memory: locks, one-way bits and passwords. */
#include "chip.h"

#include "pn532/type2.h"

/* Hitag 1 page 1, where a 0 locks. */
enum {
    HITAG1_BLOCK_BITS = 0x3F,      /* byte 0: blocks 2 to 7 */
    HITAG1_CONFIG_WRITABLE = 0x10, /* byte 1 */
    HITAG1_MIDDLE_PUBLIC = 0x01,   /* byte 1: pages 16 to 31 */
    HITAG1_FIRST_SWITCHED_PAGE = 16,
    HITAG1_FIRST_PUBLIC_PAGE = 32,
    HITAG1_LAST_LOCKABLE_BLOCK = 7,
};

/* The Hitag 2 configuration byte. */
enum {
    HITAG2_LOCK_PASSWORD = 0x80,
    HITAG2_LOCK_CONFIG = 0x40,
    HITAG2_LOCK_4_5 = 0x20,
    HITAG2_LOCK_6_7 = 0x10,
    HITAG2_MODE = 0x0F,
    HITAG2_PASSWORD_MODE = 0x06,
};

/* The bytes of the EM4x50 protection word, and the option in its control word. */
enum {
    EM4X50_FIRST_HIDDEN,
    EM4X50_LAST_HIDDEN,
    EM4X50_FIRST_INHIBITED,
    EM4X50_LAST_INHIBITED,
};
enum {
    EM4X50_OPTION_BYTE = 2,
    EM4X50_PASSWORD_CHECK = 0x01,
};

const guint8 *chip_config(const Tag *tag, const Settings *settings, guint page)
{
    gboolean latched = setting_is(settings, SET_TAG_CONFIG, "manual")
                           ? tag->type == TAG_EM4X50
                           : setting_is(settings, SET_TAG_CONFIG, "power-up");

    return latched ? tag->latched[page] : tag->memory[page];
}

gboolean chip_locked_out(const Tag *tag, const Settings *settings)
{
    if (setting_is(settings, SET_LOCKED_OUT, "readable"))
        return FALSE;
    if (tag->type == TAG_HITAG_S)
        return (chip_config(tag, settings, HITAG_CONFIG)[HITAG_S_CON1] &
                (CON1_AUTHENTICATE | CON1_TALK_FIRST_MODE)) != 0;
    return tag->type == TAG_HITAG2 &&
           (chip_config(tag, settings, HITAG2_CONFIG)[0] & HITAG2_MODE) != HITAG2_PASSWORD_MODE;
}

gboolean chip_login(Tag *tag, const guint8 *password)
{
    guint page = tag->type == TAG_HITAG2 ? HITAG2_PASSWORD : EM4X50_PASSWORD;

    tag->logged_in = memcmp(tag->memory[page], password, PAGE_BYTES) == 0;
    return tag->logged_in;
}

static gboolean reachable(const Tag *tag, const Settings *settings, guint page)
{
    if (page >= tag->pages || chip_locked_out(tag, settings))
        return FALSE;
    if (tag->type == TAG_HITAG1)
        return page <= HITAG_CONFIG || page >= HITAG1_FIRST_PUBLIC_PAGE ||
               (page >= HITAG1_FIRST_SWITCHED_PAGE &&
                chip_config(tag, settings, HITAG_CONFIG)[1] & HITAG1_MIDDLE_PUBLIC);
    if (tag->type == TAG_HITAG2)
        return tag->logged_in &&
               !(page == HITAG2_PASSWORD &&
                 chip_config(tag, settings, HITAG2_CONFIG)[0] & HITAG2_LOCK_PASSWORD);
    return TRUE;
}

gboolean chip_hides(const Tag *tag, const Settings *settings, guint page)
{
    const guint8 *protection = chip_config(tag, settings, EM4X50_PROTECTION);

    if (tag->type != TAG_EM4X50)
        return FALSE;
    return page == EM4X50_PASSWORD || (!tag->logged_in && page >= protection[EM4X50_FIRST_HIDDEN] &&
                                       page <= protection[EM4X50_LAST_HIDDEN]);
}

gboolean chip_read(const Tag *tag, const Settings *settings, guint page, guint8 *data)
{
    if (!reachable(tag, settings, page))
        return FALSE;
    if (chip_hides(tag, settings, page))
        memset(data, 0, PAGE_BYTES);
    else
        memcpy(data, tag->memory[page], PAGE_BYTES);
    return TRUE;
}

/*
 * Each of the next four says whether the page takes a write, and puts back into "data" the bits
 * that cannot change.
 */

static gboolean hitag_s_accepts(const Tag *tag, const Settings *settings, guint page, guint8 *data)
{
    static const guint8 con2_group_starts[] = {48, 32, 24, 16, 12, 8, 6, 4}; /* bit 0 to bit 7 */
    const guint8 *config = chip_config(tag, settings, HITAG_CONFIG);
    const guint8 *stored = tag->memory[HITAG_CONFIG];

    if (page == HITAG_CONFIG) {
        data[HITAG_S_CON0] = stored[HITAG_S_CON0];
        if (config[HITAG_S_CON1] & CON1_LCON) {
            data[HITAG_S_CON1] = stored[HITAG_S_CON1];
            data[HITAG_S_CON2] |= stored[HITAG_S_CON2];
        }
        return TRUE;
    }
    for (guint bit = 0; bit < G_N_ELEMENTS(con2_group_starts); bit++) {
        if (page >= con2_group_starts[bit])
            return !(config[HITAG_S_CON2] & 1U << bit);
    }
    return !(config[HITAG_S_CON1] & CON1_LKP);
}

static gboolean hitag1_accepts(const Tag *tag, const Settings *settings, guint page, guint8 *data)
{
    const guint8 *config = chip_config(tag, settings, HITAG_CONFIG);
    const guint8 *stored = tag->memory[HITAG_CONFIG];
    guint block = page / BLOCK_PAGES;

    if (page == HITAG_CONFIG) {
        if (setting_is(settings, SET_HITAG1_LOCKS, "permanent"))
            data[0] &= stored[0] | ~HITAG1_BLOCK_BITS;
        data[1] &= stored[1] | ~HITAG1_CONFIG_WRITABLE;
        return (config[1] & HITAG1_CONFIG_WRITABLE) != 0;
    }
    return block > HITAG1_LAST_LOCKABLE_BLOCK ||
           config[0] & 1U << (HITAG1_LAST_LOCKABLE_BLOCK - block);
}

static gboolean hitag2_accepts(const Tag *tag, const Settings *settings, guint page, guint8 *data)
{
    static const guint8 lock_of_page[] = {
        [HITAG2_PASSWORD] = HITAG2_LOCK_PASSWORD,
        [HITAG2_RESERVED] = HITAG2_LOCK_PASSWORD,
        [HITAG2_CONFIG] = HITAG2_LOCK_CONFIG,
        [4] = HITAG2_LOCK_4_5,
        [5] = HITAG2_LOCK_4_5,
        [6] = HITAG2_LOCK_6_7,
        [7] = HITAG2_LOCK_6_7,
    };

    if (page == HITAG2_CONFIG)
        data[0] |= tag->memory[HITAG2_CONFIG][0] & (HITAG2_LOCK_PASSWORD | HITAG2_LOCK_CONFIG);
    return !(chip_config(tag, settings, HITAG2_CONFIG)[0] & lock_of_page[page]);
}

static gboolean em4x50_accepts(const Tag *tag, const Settings *settings, guint page)
{
    const guint8 *protection = chip_config(tag, settings, EM4X50_PROTECTION);
    const guint8 *control = chip_config(tag, settings, EM4X50_CONTROL);

    if (page >= EM4X50_SERIAL)
        return FALSE;
    if (!tag->logged_in &&
        (page <= EM4X50_CONTROL || control[EM4X50_OPTION_BYTE] & EM4X50_PASSWORD_CHECK))
        return FALSE;
    if (page == EM4X50_PROTECTION && setting_is(settings, SET_PROTECTION_LOCK, "reversible"))
        return TRUE;
    /* The factory's range of 0 to 0 inhibits nothing, or no password could ever be set. */
    return protection[EM4X50_LAST_INHIBITED] == 0 || page < protection[EM4X50_FIRST_INHIBITED] ||
           page > protection[EM4X50_LAST_INHIBITED];
}

static gboolean accepts(const Tag *tag, const Settings *settings, guint page, guint8 *data)
{
    switch (tag->type) {
    case TAG_HITAG_S:
        return hitag_s_accepts(tag, settings, page, data);
    case TAG_HITAG1:
        return hitag1_accepts(tag, settings, page, data);
    case TAG_HITAG2:
        return hitag2_accepts(tag, settings, page, data);
    case TAG_EM4X50:
        return em4x50_accepts(tag, settings, page);
    default:
        return FALSE;
    }
}

gboolean chip_write(Tag *tag, const Settings *settings, guint page, const guint8 *data)
{
    guint8 result[PAGE_BYTES];

    if (tag->type == TAG_NTAG)
        return type2_write(tag, page, data);
    memcpy(result, data, PAGE_BYTES);
    if (page == tag_id_page(tag) || !reachable(tag, settings, page) ||
        !accepts(tag, settings, page, result))
        return FALSE;
    if (memcmp(result, data, PAGE_BYTES) != 0 && setting_is(settings, SET_FROZEN_BITS, "refuse"))
        return FALSE;
    memcpy(tag->memory[page], result, PAGE_BYTES);
    tag->writes++;
    return TRUE;
}
