/* A write to a tag, and the verdict on it before the first byte is written. */
#include "protocols/tags/write-plan.h"

#include "common/error.h"
#include "common/hex.h"
#include "protocols/tags/byte-order.h"
#include "protocols/tags/verdict.h"

void rfid_write_plan_clear(RfidWritePlan *plan)
{
    if (plan->verdict.summary)
        g_string_free(g_steal_pointer(&plan->verdict.summary), TRUE);
}

RfidPages rfid_write_plan_next(const RfidChip *chip, RfidPages left)
{
    RfidPages user = left & ~rfid_chip_dangerous_pages(chip);
    RfidPages early = left & ~chip->written_last;
    RfidPages others = early & ~RFID_PAGE(chip->config_page);

    if (rfid_pages_any(user))
        return user;
    if (rfid_pages_any(others))
        return RFID_PAGE(rfid_pages_first(others));
    return rfid_pages_any(early) ? early : RFID_PAGE(rfid_pages_first(left));
}

static gboolean refuse(RfidPages pages, const RfidChip *chip, const char *why, GError **error)
{
    g_autofree char *list = rfid_pages_format(pages);

    return rfid_fail(error, RFID_ERROR_PROTECTED, "Cannot write %s of this %s: %s", list,
                     chip->name, why);
}

static gboolean check_access(const RfidWritePlan *plan, const RfidImage *image, GError **error)
{
    const RfidChip *chip = image->chip;
    RfidAccess access = rfid_image_access(image);
    /* Only the chip can say what a locked configuration page still takes. */
    RfidPages locked = plan->pages & access.locked & ~RFID_PAGE(chip->config_page);
    /* A page that is hidden as zeros can be written all the same. */
    RfidPages secret = chip->judge_zeros ? RFID_NO_PAGES : plan->pages & access.hidden;

    /* Some readers accept any password, and it is the reads that fail. */
    if (rfid_pages_any(plan->pages) && chip->login_to_read && !image->fixed_passwords &&
        image->state[chip->config_page] == RFID_PAGE_PROTECTED)
        return refuse(plan->pages, chip,
                      "the tag cannot be read with this password. Give the correct password.",
                      error);
    if (rfid_pages_any(locked))
        return refuse(locked, chip, "locked. Leave that out, or unlock it first.", error);
    if (rfid_pages_any(plan->pages & access.needs_login) && !image->logged_in)
        return refuse(plan->pages & access.needs_login, chip,
                      "its password check is on. Give the password.", error);
    if (rfid_pages_any(secret))
        return refuse(secret, chip,
                      "secret, so this reader has no access. Leave out the secret pages.", error);
    return TRUE;
}

static void say_what_changes(RfidWritePlan *plan, const RfidImage *image, guint page)
{
    RfidRole role = rfid_chip_role(image->chip, page);
    const char *name = rfid_role_name(role);
    /* Passwords and keys stay out of messages, and a Hitag 2's tag password shares a page. */
    gsize shown = image->tag.type == RFID_TAG_HITAG2 ? 1 : RFID_PAGE_SIZE;
    g_autofree char *old = rfid_hex_format(image->data[page], shown);
    g_autofree char *new = rfid_hex_format(plan->data[page], shown);

    if (rfid_image_state(image, page) != RFID_PAGE_OK || role == RFID_ROLE_PASSWORD ||
        role == RFID_ROLE_KEY || role == RFID_ROLE_RESERVED)
        rfid_verdict_say(&plan->verdict, "This writes page %u (%s).", page, name);
    else if (g_str_equal(old, new))
        rfid_verdict_say(&plan->verdict, "This writes page %u (%s), which stays %s.", page, name,
                         old);
    else
        rfid_verdict_say(&plan->verdict, "This changes page %u (%s) from %s to %s.", page, name,
                         old, new);
}

gboolean rfid_write_plan_check_known(const RfidImage *image, guint page, const guint8 *data,
                                     GError **error)
{
    const RfidChip *chip = image->chip;
    gboolean is_read = image->state[page] == RFID_PAGE_OK;

    if (image->unknown_order && page == chip->config_page &&
        (!is_read || (data && !rfid_byte_order_is_irrelevant(data))))
        return rfid_fail(
            error, RFID_ERROR_PROTECTED,
            "Cannot write page %u of this %s: this reader's byte order is not known from the "
            "page's data, and a wrong guess could ruin the tag. Hold a new %s to the reader once, "
            "so that rfidd learns the order, and then try again.",
            page, chip->name, chip->name);
    if (is_read)
        return TRUE;
    return refuse(RFID_PAGE(page), chip,
                  chip->has_password && !image->fixed_passwords
                      ? "it cannot be read reliably. Check the password, and hold the tag closer."
                      : "it cannot be read reliably. Hold the tag closer, and try again.",
                  error);
}

/* A write of the password ends with a login, which is how it is verified. */
static void predict(RfidWritePlan *plan, const RfidImage *image, RfidImage *after)
{
    const RfidChip *chip = image->chip;

    *after = *image;
    RFID_FOR_EACH_PAGE (page, plan->pages) {
        if (chip->keep_fixed_bits && image->state[page] == RFID_PAGE_OK)
            chip->keep_fixed_bits(image, page, plan->data[page]);
        memcpy(after->data[page], plan->data[page], RFID_PAGE_SIZE);
    }
    after->logged_in |= chip->has_password && rfid_pages_has(plan->pages, chip->password_page);
}

static gboolean judge_pages(RfidWritePlan *plan, const RfidImage *image, GError **error)
{
    const RfidChip *chip = image->chip;
    RfidPages left = plan->pages & rfid_chip_dangerous_pages(chip);

    while (rfid_pages_any(left)) {
        RfidPages next = rfid_write_plan_next(chip, left);
        guint page = rfid_pages_first(next);

        if (rfid_pages_any(plan->verdict.locks_out))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "After page %u is written, this reader may no longer see the tag, so "
                             "page %u could not be written. Write them in separate calls.",
                             rfid_pages_first(plan->verdict.locks_out), page);
        say_what_changes(plan, image, page);
        if (rfid_pages_has(chip->settings, page) &&
            !rfid_write_plan_check_known(image, page, plan->data[page], error))
            return FALSE;
        if (rfid_chip_role(chip, page) != RFID_ROLE_KEY &&
            !chip->judge(image, page, plan->data[page], &plan->verdict, error))
            return FALSE;
        left &= ~next;
    }
    return TRUE;
}

static void conclude(RfidWritePlan *plan, const RfidImage *image)
{
    const RfidChip *chip = image->chip;
    gboolean sets_password = chip->has_password && rfid_pages_has(plan->pages, chip->password_page);
    RfidVerdict *verdict = &plan->verdict;

    if (!rfid_pages_any(plan->pages))
        rfid_verdict_say(verdict, "The tag already has these settings, so nothing would change.");
    else if (verdict->permanent)
        rfid_verdict_say(verdict, "This is permanent: it cannot be undone.");
    else if (plan->dangerous && !rfid_pages_any(verdict->locks_out))
        rfid_verdict_say(verdict, "It can be undone%s%s.",
                         sets_password ? " with the new password" : "",
                         image->may_not_unlock ? ", though perhaps only with another reader" : "");
    if (rfid_pages_any(verdict->locks_out))
        rfid_verdict_say(verdict, "It would lock this reader out.");
}

gboolean rfid_write_plan_check(RfidWritePlan *plan, const RfidImage *image, gboolean force,
                               GError **error)
{
    const RfidChip *chip = image->chip;
    RfidPages dangerous = plan->pages & rfid_chip_dangerous_pages(chip);
    RfidPages fixed = plan->pages & (rfid_chip_pages_in_role(chip, RFID_ROLE_UID) |
                                     rfid_chip_pages_in_role(chip, RFID_ROLE_DEVICE_ID));
    g_autofree char *user = rfid_pages_format(plan->pages & ~dangerous);
    g_autoptr(GError) obstacle = NULL;
    RfidImage after;

    if (rfid_pages_any(fixed))
        return refuse(fixed, chip, "read-only by design. Leave out the read-only pages.", error);

    plan->dangerous |= rfid_pages_any(dangerous);
    plan->verdict.summary = g_string_new(NULL);
    if (rfid_pages_any(plan->pages & ~dangerous))
        rfid_verdict_say(&plan->verdict, "This writes %s (user data).", user);
    predict(plan, image, &after);
    plan->verdict.after = &after;
    if (judge_pages(plan, image, &obstacle) && check_access(plan, image, &obstacle))
        conclude(plan, image);
    plan->verdict.after = NULL;

    if (plan->dangerous && !force && obstacle)
        return rfid_fail(error, RFID_ERROR_DANGEROUS,
                         "%s That needs force, but would also be refused with force. %s",
                         plan->verdict.summary->str, obstacle->message);
    if (plan->dangerous && !force)
        return rfid_fail(error, RFID_ERROR_DANGEROUS, "%s It needs force to go ahead.",
                         plan->verdict.summary->str);
    if (obstacle) {
        g_propagate_error(error, g_steal_pointer(&obstacle));
        return FALSE;
    }
    return TRUE;
}
