/* EM4050, EM4150 and EM4450, whose read-protected words read as zeros with no error. */
#include "protocols/tags/em4x50.h"

#include "common/error.h"
#include "protocols/tags/image.h"
#include "protocols/tags/verdict.h"

enum {
    PASSWORD_WORD,
    PROTECTION_WORD
};

/* The protection word is two ranges, each a first and a last word. */
enum {
    READ_RANGE = 0,
    WRITE_RANGE = 2
};

/* The control word begins with a range too, and goes on with these flags. */
enum {
    CONTROL_FLAGS = 2,
    PASSWORD_CHECK = 0x01,
    READ_AFTER_WRITE = 0x02
};

static gboolean set_password_check(const RfidImage *image, const RfidPasswordCheck *check,
                                   guint8 (*data)[RFID_PAGE_SIZE], GError **error)
{
    guint8 *flags = &data[RFID_EM4X50_CONTROL_WORD][CONTROL_FLAGS];

    *flags = (*flags & ~PASSWORD_CHECK) | (check->required ? PASSWORD_CHECK : 0);
    return !check->hide || rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                                     "An EM4x50 hides words with a lock, not with the password "
                                     "check. Leave out the option \"read\".");
}

/* 0 to 0 is the factory value, and means no word. */
static RfidPages range_of(const guint8 *range)
{
    if (range[1] == 0 || range[0] > range[1])
        return RFID_NO_PAGES;
    return rfid_pages_range(range[0], range[1] - range[0] + 1);
}

static gboolean any_nonzero(const RfidImage *image, RfidPages words)
{
    RFID_FOR_EACH_PAGE (word, words) {
        if (image->state[word] == RFID_PAGE_OK && !rfid_image_is_zero(image, word))
            return TRUE;
    }
    return FALSE;
}

static gboolean protection_is_visible(const RfidImage *image)
{
    return any_nonzero(image, RFID_PAGE(PROTECTION_WORD));
}

static RfidPages witnesses(const RfidImage *image, guint word)
{
    /* Anything but zeros from the protected range shows that the login worked. */
    if (protection_is_visible(image))
        return range_of(image->data[PROTECTION_WORD] + READ_RANGE) & ~RFID_PAGE(PASSWORD_WORD);

    /* The protection word may itself be hidden. The hidden range is unbroken, so it ends before
     * the first word that shows anything. */
    return rfid_pages_range(0, word) & ~rfid_pages_range(0, RFID_EM4X50_CONTROL_WORD);
}

static RfidPageState judge_zeros(const RfidImage *image, guint word)
{
    RfidPages others = witnesses(image, word);

    if (image->login_proven)
        return RFID_PAGE_OK;
    /* Other words tell nothing before the protection word is known to show, or not to. */
    if (image->state[PROTECTION_WORD] != RFID_PAGE_OK)
        return RFID_PAGE_UNCERTAIN;
    if (any_nonzero(image, others))
        return RFID_PAGE_OK;
    if (!protection_is_visible(image))
        return RFID_PAGE_UNCERTAIN;
    if (!rfid_pages_has(others, word))
        return RFID_PAGE_OK;
    return image->logged_in ? RFID_PAGE_UNCERTAIN : RFID_PAGE_PROTECTED;
}

static void add_access(const RfidImage *image, RfidAccess *access)
{
    access->write_only = RFID_PAGE(PASSWORD_WORD);
    if (image->state[RFID_EM4X50_CONTROL_WORD] == RFID_PAGE_OK &&
        image->data[RFID_EM4X50_CONTROL_WORD][CONTROL_FLAGS] & PASSWORD_CHECK)
        access->needs_login = ~RFID_NO_PAGES;
    if (rfid_image_state(image, PROTECTION_WORD) != RFID_PAGE_OK) {
        access->unknown = rfid_image_pages(image);
        return;
    }
    access->hidden = range_of(image->data[PROTECTION_WORD] + READ_RANGE) & ~access->write_only;
    access->locked = range_of(image->data[PROTECTION_WORD] + WRITE_RANGE);
}

static void describe(const RfidImage *image, GPtrArray *sentences)
{
    const guint8 *control = image->data[RFID_EM4X50_CONTROL_WORD];

    if (rfid_image_state(image, PROTECTION_WORD) != RFID_PAGE_OK)
        g_ptr_array_add(sentences,
                        g_strdup("The protection word reads as zeros: nothing is protected, or the "
                                 "word is hidden. Give the password to find out."));
    if (rfid_image_state(image, RFID_EM4X50_CONTROL_WORD) != RFID_PAGE_OK) {
        g_ptr_array_add(sentences, g_strdup("The control word is zero or hidden."));
        return;
    }
    g_ptr_array_add(sentences,
                    g_strdup(control[CONTROL_FLAGS] & PASSWORD_CHECK
                                 ? "The password check is on: every write needs the password."
                                 : "The password check is off: only words 0-2 need the password."));
    g_ptr_array_add(sentences,
                    g_strdup_printf("Read after write is %s.",
                                    control[CONTROL_FLAGS] & READ_AFTER_WRITE ? "on" : "off"));
    rfid_describe_pages(sentences, "Sent in standard read mode",
                        range_of(control) & rfid_image_pages(image));
}

static void judge_protection(const RfidImage *image, const guint8 *data, RfidVerdict *verdict)
{
    const guint8 *old = image->data[PROTECTION_WORD];
    RfidPages all = rfid_image_pages(image);
    RfidPages locked = range_of(data + WRITE_RANGE) & all;
    RfidPages was_locked = range_of(old + WRITE_RANGE) & all;
    RfidPages hidden = range_of(data + READ_RANGE) & all;
    RfidPages was_hidden = range_of(old + READ_RANGE) & all;

    rfid_verdict_say_pages(verdict, "locks", locked & ~was_locked);
    rfid_verdict_say_pages(verdict, "unlocks", was_locked & ~locked);
    rfid_verdict_say_pages(verdict, "hides", hidden & ~was_hidden);
    if (rfid_pages_any(hidden & ~was_hidden))
        rfid_verdict_say(verdict, "The hidden words can be read with the password.");
    rfid_verdict_say_pages(verdict, "shows", was_hidden & ~hidden);
    if (rfid_pages_has(locked, PROTECTION_WORD)) {
        rfid_verdict_say(
            verdict,
            "Once the protection word is locked, it may be impossible to remove any lock.");
        verdict->permanent = TRUE;
    }
}

static gboolean judge(const RfidImage *image, guint word, const guint8 *data, RfidVerdict *verdict,
                      GError **error)
{
    if (word == PASSWORD_WORD)
        rfid_verdict_say(verdict, "The password cannot be read back. If it is lost, so are the "
                                  "protected words and the configuration.");
    else if (word == PROTECTION_WORD)
        judge_protection(image, data, verdict);
    else if ((data[CONTROL_FLAGS] ^ image->data[word][CONTROL_FLAGS]) & PASSWORD_CHECK)
        rfid_verdict_say(verdict, "It turns the password check for writes %s.",
                         data[CONTROL_FLAGS] & PASSWORD_CHECK ? "on" : "off");
    return TRUE;
}

static gboolean change_range(guint8 *range, const RfidLockChange *change, const char *what,
                             GError **error)
{
    RfidPages old = range_of(range);
    RfidPages asked = rfid_pages_range(change->first, change->count);
    RfidPages words = change->lock ? old | asked : old & ~asked;

    if (rfid_pages_equal(words, old))
        return TRUE;
    if (!rfid_pages_any(words)) {
        range[0] = range[1] = 0;
        return TRUE;
    }

    guint first = rfid_pages_first(words);
    guint count = rfid_pages_run(words, first);
    if (count != rfid_pages_count(words) || first + count == 1) {
        g_autofree char *now = rfid_pages_format(old);
        g_autofree char *result = rfid_pages_format(words);

        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "An EM4x50 has one continuous range of %s words. It is now %s, and cannot "
                         "become %s. Extend or shorten the range at one end.",
                         what, now, result);
    }
    range[0] = first;
    range[1] = first + count - 1;
    return TRUE;
}

static gboolean change_lock(const RfidImage *image, const RfidLockChange *change, guint8 *config,
                            GError **error)
{
    if (change->lock && change->first + change->count > RFID_EM4X50_SERIAL_WORD)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Words 32 and 33 of an EM4x50 are read-only already. Lock a range within "
                         "0-31.");
    if (!change_range(config + WRITE_RANGE, change, "locked", error))
        return FALSE;
    return (change->lock && !change->hide) ||
           change_range(config + READ_RANGE, change, "hidden", error);
}

const RfidChip rfid_chip_em4x50 = {
    .name = "EM4x50",
    .roles =
        (const RfidRoleRange[]){
            {PASSWORD_WORD, 1, RFID_ROLE_PASSWORD},
            {PROTECTION_WORD, 1, RFID_ROLE_PROTECTION},
            {RFID_EM4X50_CONTROL_WORD, 1, RFID_ROLE_CONFIGURATION},
            {RFID_EM4X50_SERIAL_WORD, 1, RFID_ROLE_UID},
            {RFID_EM4X50_SERIAL_WORD + 1, 1, RFID_ROLE_DEVICE_ID},
            {0},
        },
    .config_page = PROTECTION_WORD,
    .settings = RFID_LOW_PAGES(1 << PROTECTION_WORD | 1 << RFID_EM4X50_CONTROL_WORD),
    .has_password = TRUE,
    .password_page = PASSWORD_WORD,
    .login_to_write =
        RFID_LOW_PAGES(1 << PASSWORD_WORD | 1 << PROTECTION_WORD | 1 << RFID_EM4X50_CONTROL_WORD),
    .access = add_access,
    .describe = describe,
    .judge = judge,
    .password_check_pages = RFID_LOW_PAGES(1 << RFID_EM4X50_CONTROL_WORD),
    .set_password_check = set_password_check,
    .change_lock = change_lock,
    .judge_zeros = judge_zeros,
    .witnesses = witnesses,
};
