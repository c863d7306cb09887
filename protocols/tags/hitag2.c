/* Hitag 2 in password mode. Page 3 is the configuration byte and the tag's own password. */
#include "common/error.h"
#include "protocols/tags/lock-bits.h"

enum {
    PASSWORD_PAGE = 1,
    RESERVED_PAGE = 2,
    CONFIG_PAGE = 3
};

enum {
    HIDE_PASSWORD = 0x80,
    FREEZE_CONFIG = 0x40,
    LOCK_4_5 = 0x20,
    LOCK_6_7 = 0x10,
    MODE = 0x0F,
    MODE_PASSWORD = 0x06,
};

static void add_access(const RfidImage *image, RfidAccess *access)
{
    const guint8 *config = rfid_image_config(image);

    if (config && config[0] & HIDE_PASSWORD)
        access->hidden |= RFID_PAGE(PASSWORD_PAGE);
}

/* Some readers accept any password, and then every read is refused. */
static RfidPages may_hide(const RfidImage *image)
{
    gboolean is_open = image->fixed_passwords;

    RFID_FOR_EACH_PAGE (page, rfid_image_pages(image))
        is_open |= image->state[page] == RFID_PAGE_OK;
    if (!is_open)
        return rfid_image_pages(image);
    return rfid_image_config(image) ? RFID_NO_PAGES : RFID_PAGE(PASSWORD_PAGE);
}

static RfidPages own_passwords(const RfidImage *image)
{
    static const guint8 factory_tag_password[] = {0xAA, 'H', 'T'};
    RfidPages pages = RFID_NO_PAGES;

    if (memcmp(image->data[PASSWORD_PAGE], image->chip->factory_password, RFID_PAGE_SIZE) != 0)
        pages |= RFID_PAGE(PASSWORD_PAGE);
    if (memcmp(image->data[CONFIG_PAGE] + 1, factory_tag_password, sizeof factory_tag_password) !=
        0)
        pages |= RFID_PAGE(CONFIG_PAGE);
    return pages;
}

static void describe(const RfidImage *image, GPtrArray *sentences)
{
    guint8 config = rfid_image_config(image)[0];

    g_ptr_array_add(sentences, g_strdup((config & MODE) == MODE_PASSWORD
                                            ? "Password mode, with Manchester coding."
                                            : "A crypto, public or biphase mode is set."));
    g_ptr_array_add(sentences,
                    g_strdup(config & FREEZE_CONFIG
                                 ? "The configuration and the tag password are locked permanently."
                                 : "The configuration and the tag password can be changed."));
}

static void judge_password(const RfidImage *image, const guint8 *data, RfidVerdict *verdict)
{
    if (image->state[PASSWORD_PAGE] == RFID_PAGE_OK &&
        memcmp(data, image->data[PASSWORD_PAGE], RFID_PAGE_SIZE) == 0)
        return;

    rfid_verdict_say(verdict, "Without the new password the tag cannot be read or written.");
    if (image->fixed_passwords) {
        rfid_verdict_say(verdict, "The reader will see the tag again after you set the reader's "
                                  "hitag2-password to the same value.");
        verdict->locks_out |= RFID_PAGE(PASSWORD_PAGE);
    }
}

static gboolean judge_config(const RfidImage *image, const guint8 *data, RfidVerdict *verdict,
                             GError **error)
{
    const guint8 *old = rfid_image_config(image);
    gboolean locks_out = FALSE;

    if (!rfid_lock_bits_judge(image, data, verdict, error))
        return FALSE;
    if (old[0] & FREEZE_CONFIG)
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "Page 3 of this Hitag 2 is locked permanently, so its configuration "
                         "cannot be changed.");

    if (data[0] & ~old[0] & HIDE_PASSWORD)
        rfid_verdict_say_pages(verdict, "permanently hides", RFID_PAGE(PASSWORD_PAGE));
    if ((data[0] & MODE) != MODE_PASSWORD) {
        rfid_verdict_say(verdict,
                         "It turns off password mode, the only mode that the readers support.");
        locks_out = TRUE;
    } else if (image->fixed_passwords && data[0] != old[0] &&
               (data[0] & ~FREEZE_CONFIG) != MODE_PASSWORD) {
        rfid_verdict_say(verdict, "This reader's manual allows only the configurations 06 and 46.");
        locks_out = TRUE;
    }
    if (memcmp(data + 1, old + 1, RFID_PAGE_SIZE - 1) != 0) {
        rfid_verdict_say(verdict, "It changes the tag password%s.",
                         image->fixed_passwords
                             ? ", which the reader compares with its setting hitag2-tag-password"
                             : "");
        locks_out |= image->fixed_passwords;
    }
    if (locks_out)
        verdict->locks_out |= RFID_PAGE(CONFIG_PAGE);
    return TRUE;
}

static gboolean judge(const RfidImage *image, guint page, const guint8 *data, RfidVerdict *verdict,
                      GError **error)
{
    if (page == PASSWORD_PAGE)
        judge_password(image, data, verdict);
    return page != CONFIG_PAGE || judge_config(image, data, verdict, error);
}

static gboolean change_lock(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error)
{
    if (change->hide && (change->first != PASSWORD_PAGE || change->count != 2))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A Hitag 2 can hide only page 1. To hide it, lock pages 1-2.");
    return rfid_lock_bits_change(image, change, config, error);
}

const RfidChip rfid_chip_hitag2 = {
    .name = "Hitag 2",
    .roles =
        (const RfidRoleRange[]){
            {0, 1, RFID_ROLE_UID},
            {PASSWORD_PAGE, 1, RFID_ROLE_PASSWORD},
            {RESERVED_PAGE, 1, RFID_ROLE_RESERVED},
            {CONFIG_PAGE, 1, RFID_ROLE_CONFIGURATION},
            {0},
        },
    .lock_bits =
        (const RfidLockBit[]){
            {PASSWORD_PAGE, 2, 0, HIDE_PASSWORD, TRUE},
            {CONFIG_PAGE, 1, 0, FREEZE_CONFIG, TRUE},
            {4, 2, 0, LOCK_4_5, FALSE},
            {6, 2, 0, LOCK_6_7, FALSE},
            {0},
        },
    .config_page = CONFIG_PAGE,
    .settings = RFID_LOW_PAGES(1 << CONFIG_PAGE),
    .has_password = TRUE,
    .password_page = PASSWORD_PAGE,
    .factory_password = {'M', 'I', 'K', 'R'},
    .login_to_read = TRUE,
    .access = add_access,
    .may_hide = may_hide,
    .own_passwords = own_passwords,
    .describe = describe,
    .judge = judge,
    .change_lock = change_lock,
};
