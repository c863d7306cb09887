/* What a write to a Type 2 tag's locks, one-time page or configuration would do. */
#include "protocols/tags/type2-verdict.h"

#include "common/error.h"
#include "protocols/tags/image.h"
#include "protocols/tags/type2-models.h"
#include "protocols/tags/type2-pages.h"
#include "protocols/tags/verdict.h"

/* In both lock pages, the bits that freeze other lock bits are in this byte. */
#define FREEZE_BYTE 2

static const RfidType2Model *model_of(const RfidImage *image)
{
    return rfid_type2_model(&image->tag);
}

static guint dynamic_bit_count(const RfidType2Model *model)
{
    return (model->user_end - TYPE2_FIRST_DYNAMIC + model->pages_per_bit - 1) /
           model->pages_per_bit;
}

static gboolean is_dynamic_lock(const RfidType2Model *model, guint page)
{
    return model->pages_per_bit && page == model->user_end;
}

/* Half of page 2 belongs to the UID, and the dynamic lock has bits that lock nothing. */
void rfid_type2_keep_fixed_bits(const RfidImage *image, guint page, guint8 *data)
{
    const RfidType2Model *model = model_of(image);
    guint32 settable = G_MAXUINT32;

    if (page == TYPE2_STATIC_LOCK) {
        settable = 0xFFFF0000;
    } else if (is_dynamic_lock(model, page)) {
        guint bits = dynamic_bit_count(model);

        settable = ((1U << bits) - 1) | ((1U << (bits + 1) / 2) - 1) << 8 * FREEZE_BYTE;
    }
    for (guint i = 0; i < RFID_PAGE_SIZE; i++, settable >>= 8)
        data[i] = (data[i] & settable) | (image->data[page][i] & ~settable);
}

RfidPages rfid_type2_frozen_locks(const RfidImage *image)
{
    static const guint8 static_groups[][2] = {{3, 1}, {4, 6}, {10, 6}};
    const RfidType2Model *model = model_of(image);
    guint size = 2 * model->pages_per_bit;
    RfidPages pages = RFID_NO_PAGES;

    for (guint bit = 0; bit < G_N_ELEMENTS(static_groups); bit++)
        if (image->data[TYPE2_STATIC_LOCK][FREEZE_BYTE] >> bit & 1)
            pages |= rfid_pages_range(static_groups[bit][0], static_groups[bit][1]);
    for (guint bit = 0; size && TYPE2_FIRST_DYNAMIC + bit * size < model->user_end; bit++)
        if (image->data[model->user_end][FREEZE_BYTE] >> bit & 1)
            pages |= rfid_pages_range(TYPE2_FIRST_DYNAMIC + bit * size, size);
    return pages & rfid_pages_range(0, model->user_end);
}

RfidPages rfid_type2_protected_pages(const RfidImage *image)
{
    guint page = model_of(image)->config + TYPE2_CFG0;

    if (!model_of(image)->config || image->state[page] != RFID_PAGE_OK)
        return RFID_NO_PAGES;
    return rfid_image_pages(image) & ~rfid_pages_range(0, image->data[page][TYPE2_AUTH0]);
}

/* An NTAG210 or 212 mirrors its UID as soon as a page is set. Later chips also need a kind. */
gboolean rfid_type2_has_mirror(const RfidImage *image)
{
    const guint8 *cfg0 = image->data[model_of(image)->config + TYPE2_CFG0];
    guint model = image->tag.model;

    return model >= RFID_TYPE2_NTAG210 && cfg0[TYPE2_MIRROR_PAGE] >= TYPE2_FIRST_USER &&
           (model < RFID_TYPE2_NTAG213 || cfg0[TYPE2_MIRROR] & TYPE2_MIRROR_KINDS);
}

static gboolean clears_bits(const guint8 *old, const guint8 *data)
{
    for (guint i = 0; i < RFID_PAGE_SIZE; i++)
        if (old[i] & ~data[i])
            return TRUE;
    return FALSE;
}

static gboolean judge_one_time(const RfidImage *image, const guint8 *data, RfidVerdict *verdict,
                               GError **error)
{
    if (clears_bits(image->data[TYPE2_ONE_TIME], data))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "A bit that is set in page 3 of this %s can never be cleared. Keep those "
                         "bits set, or use another tag.",
                         image->chip->name);
    if (memcmp(image->data[TYPE2_ONE_TIME], data, RFID_PAGE_SIZE) != 0) {
        rfid_verdict_say(verdict, "The bits of this page can never be cleared, and they tell "
                                  "phones whether the tag holds NDEF.");
        verdict->permanent = TRUE;
    }
    return TRUE;
}

static gboolean judge_locks(const RfidImage *image, guint page, const guint8 *data,
                            RfidVerdict *verdict, GError **error)
{
    const RfidChip *chip = image->chip;
    RfidPages covered = rfid_pages_range(0, TYPE2_FIRST_DYNAMIC);
    RfidPages before = rfid_chip_locked_pages(chip, image->data[TYPE2_STATIC_LOCK]);
    RfidPages after = rfid_chip_locked_pages(chip, verdict->after->data[TYPE2_STATIC_LOCK]);
    RfidPages frozen = rfid_type2_frozen_locks(image);

    if (page != TYPE2_STATIC_LOCK)
        covered = ~covered;

    RfidPages locks = after & ~before & covered;
    g_autofree char *unlocked = rfid_pages_format(before & ~after & covered);
    g_autofree char *too_late = rfid_pages_format(locks & frozen);
    if (rfid_pages_any(before & ~after & covered))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "The lock on %s of this %s is permanent and cannot be undone.", unlocked,
                         chip->name);
    if (clears_bits(image->data[page], data))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "A bit that is set in page %u of this %s can never be cleared. Keep those "
                         "bits set.",
                         page, chip->name);
    if (rfid_pages_any(locks & frozen))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "The lock bits for %s of this %s are frozen, so they can never be set.",
                         too_late, chip->name);

    rfid_verdict_say_pages(verdict, "permanently locks", locks);
    rfid_verdict_say_pages(verdict, "permanently freezes the lock bits for",
                           rfid_type2_frozen_locks(verdict->after) & ~frozen & covered);
    verdict->permanent |= memcmp(image->data[page], data, RFID_PAGE_SIZE) != 0;
    return TRUE;
}

static gboolean hides(const RfidImage *image)
{
    return (image->data[model_of(image)->config + TYPE2_CFG1][0] & TYPE2_PROT) != 0;
}

static void judge_cfg0(const RfidImage *image, guint page, RfidVerdict *verdict)
{
    RfidPages before = rfid_type2_protected_pages(image);
    RfidPages after = rfid_type2_protected_pages(verdict->after);

    rfid_verdict_say_pages(verdict,
                           hides(verdict->after) ? "requires the password to read or write"
                                                 : "requires the password to write",
                           after & ~before);
    rfid_verdict_say_pages(verdict, "removes the password from", before & ~after);
    if (rfid_pages_any(after & ~before) && !verdict->after->logged_in) {
        rfid_verdict_say(verdict, "This call does not check that you have that password; give it "
                                  "to be sure (FFFFFFFF on a new tag).");
        if (rfid_pages_has(after, page + 1))
            verdict->locks_out |= RFID_PAGE(page);
    }
    if (rfid_type2_has_mirror(verdict->after) && !rfid_type2_has_mirror(image))
        rfid_verdict_say(verdict,
                         "Reads will show the UID or a counter in place of some user data.");
}

static void judge_cfg1(const RfidImage *image, guint page, const guint8 *data, RfidVerdict *verdict)
{
    guint8 old = image->data[page][0];
    RfidPages kept = rfid_type2_protected_pages(image) & rfid_type2_protected_pages(verdict->after);

    if ((data[0] ^ old) & TYPE2_PROT)
        rfid_verdict_say_pages(
            verdict, data[0] & TYPE2_PROT ? "requires the password to read" : "lets anyone read",
            kept);
    if (data[0] & TYPE2_AUTHLIM && (data[0] ^ old) & TYPE2_AUTHLIM)
        rfid_verdict_say(verdict,
                         "This sets a limit of wrong passwords (%u in a row). If the limit is ever "
                         "reached, the tag permanently refuses even the correct password.",
                         data[0] & TYPE2_AUTHLIM);
    if (data[0] & ~old & TYPE2_CFGLCK) {
        rfid_verdict_say_pages(verdict, "permanently locks", rfid_pages_range(page - 1, 2));
        verdict->permanent = TRUE;
    }
}

gboolean rfid_type2_judge(const RfidImage *image, guint page, const guint8 *data,
                          RfidVerdict *verdict, GError **error)
{
    const RfidType2Model *model = model_of(image);

    if (page == TYPE2_ONE_TIME)
        return judge_one_time(image, data, verdict, error);
    if (page == TYPE2_STATIC_LOCK || is_dynamic_lock(model, page))
        return judge_locks(image, page, data, verdict, error);

    if (!model->config) {
        rfid_verdict_say(verdict, "The chip is not identified. On every chip that it could be, "
                                  "this page holds locks, a counter or the configuration.");
        verdict->permanent = TRUE;
    } else if (page == model->config + TYPE2_CFG0) {
        judge_cfg0(image, page, verdict);
    } else if (page == model->config + TYPE2_CFG1) {
        judge_cfg1(image, page, data, verdict);
    } else if (page == model->config + TYPE2_PWD) {
        gboolean is_unused = image->state[model->config + TYPE2_CFG0] == RFID_PAGE_OK &&
                             !rfid_pages_any(rfid_type2_protected_pages(verdict->after));

        rfid_verdict_say(verdict, is_unused ? "No page needs the password."
                                            : "The password cannot be read back, so keep it.");
    }
    return TRUE;
}
