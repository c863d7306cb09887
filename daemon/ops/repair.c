/*
 * Finds and undoes what a damaged write command has done. On a line without a checksum, one flipped
 * bit sends the data to another page, which can be the configuration or the password.
 */
#include "daemon/ops/write.h"

#define RESTORE_TRIES 2

static void check_next_group(RfidOp *op);
static void restore_next(RfidOp *op);

static const RfidChip *chip_of(const RfidWrite *self)
{
    return self->tag_op.image.chip;
}

static RfidPages writable_pages(const RfidImage *image)
{
    const RfidChip *chip = image->chip;
    RfidAccess access = rfid_image_access(image);
    RfidPages pages = rfid_image_pages(image) & ~(access.locked & ~chip->settings) &
                      ~rfid_chip_pages_in_role(chip, RFID_ROLE_UID) &
                      ~rfid_chip_pages_in_role(chip, RFID_ROLE_DEVICE_ID);

    if (!chip->judge_zeros)
        pages &= ~access.hidden;
    return image->logged_in ? pages : pages & ~chip->login_to_write;
}

RfidPages rfid_write_pages_at_risk(RfidWrite *self)
{
    self->tag_op.driver->find_strays(&self->request, &self->strays);
    return self->strays.pages & writable_pages(&self->before) & ~self->chunk;
}

static gboolean is_login_page(const RfidWrite *self, guint page)
{
    return rfid_tag_op_can_log_in(&self->tag_op) && page == chip_of(self)->password_page;
}

static gboolean is_write_only(const RfidWrite *self, guint page)
{
    return rfid_pages_has(rfid_image_access(&self->tag_op.image).write_only, page);
}

void rfid_write_try_stray_password(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    guint page = chip_of(self)->password_page;

    rfid_write_pages_at_risk(self);

    const guint8 *password = rfid_strays_value(&self->strays, page, self->repair.passwords_tried++);
    if (password) {
        memcpy(self->tag_op.password, password, RFID_PAGE_SIZE);
        rfid_tag_op_log_in(&self->tag_op, self->tag_op.logged_in);
        return;
    }
    if (rfid_pages_has(self->strays.pages, page))
        self->unknown |= RFID_PAGE(page);
    rfid_op_fail(
        op, RFID_ERROR_VERIFY_FAILED,
        "The tag stopped accepting its password during the write. Hold it closer, and try again.");
}

/* Restoring. */

static gboolean was_read(const RfidWrite *self, guint page)
{
    return self->tag_op.image.state[page] == RFID_PAGE_OK ||
           rfid_pages_has(self->tag_op.unordered, page);
}

static gboolean holds_old_data(const RfidWrite *self, guint page)
{
    return was_read(self, page) &&
           memcmp(self->tag_op.image.data[page], self->before.data[page], RFID_PAGE_SIZE) == 0;
}

static void judge_restored(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidRepair *repair = &self->repair;
    guint page = rfid_pages_first(repair->changed);
    gboolean is_restored =
        is_write_only(self, page) ? self->tag_op.image.logged_in : holds_old_data(self, page);

    if (is_restored || ++repair->tries >= RESTORE_TRIES) {
        if (!is_restored)
            repair->spoiled |= RFID_PAGE(page);
        repair->changed &= ~RFID_PAGE(page);
        repair->suspects &= ~RFID_PAGE(page);
        repair->tries = 0;
    }
    restore_next(op);
}

static void confirm_restored(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, judge_restored);
}

static void read_restored(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages page = RFID_PAGE(rfid_pages_first(self->repair.changed));

    self->tag_op.may_stay_outside = FALSE;
    rfid_tag_op_forget(&self->tag_op, page);
    rfid_tag_op_fetch(&self->tag_op, page, confirm_restored);
}

static void on_restored(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    guint page = op->request.first;

    if (is_login_page(self, page)) {
        memcpy(self->tag_op.password, self->before.data[page], RFID_PAGE_SIZE);
        self->tag_op.may_stay_outside = TRUE;
        rfid_tag_op_log_in(&self->tag_op, read_restored);
    } else if (op->result.outcome == RFID_OK) {
        read_restored(op);
    } else {
        rfid_tag_op_recover(&self->tag_op, read_restored);
    }
}

static void restore_next(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    guint page = rfid_pages_first(self->repair.changed);

    if (rfid_pages_any(self->repair.changed))
        rfid_op_ask(op, rfid_tag_op_write_request(&self->tag_op, page, 1, self->before.data[page]),
                    on_restored);
    else
        check_next_group(op);
}

/* Checking. */

static void judge_page(RfidWrite *self, guint page)
{
    const RfidImage *image = &self->tag_op.image;
    RfidRepair *repair = &self->repair;
    gboolean is_known = rfid_pages_has(self->known, page);
    gboolean looks_hit = self->outcome != RFID_REFUSED &&
                         rfid_strays_contain(&self->strays, page, image->data[page]);
    gboolean was_hit = is_known ? !holds_old_data(self, page) : looks_hit;

    if (!was_read(self, page) ||
        (!was_hit && image->chip->judge_zeros && rfid_image_state(image, page) != RFID_PAGE_OK)) {
        repair->unseen |= RFID_PAGE(page);
        return;
    }
    repair->has_found |= was_hit;
    if (was_hit &&
        rfid_pages_has(self->plan.pages & ~self->written & ~rfid_chip_dangerous_pages(image->chip),
                       page))
        self->unknown |= RFID_PAGE(page); /* It is about to be written anyway */
    else if (was_hit && is_known)
        repair->changed |= RFID_PAGE(page);
    else if (was_hit)
        repair->spoiled |= RFID_PAGE(page);
}

static void judge_group(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidRepair *repair = &self->repair;

    RFID_FOR_EACH_PAGE (page, repair->group)
        judge_page(self, page);
    repair->suspects &= ~repair->group | repair->changed;
    restore_next(op);
}

/* Old data must never be written to a tag that has taken this one's place. */
static void confirm_group(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, judge_group);
}

/* A password that cannot be read is the one that the tag accepts. */
static void on_password_proven(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    guint page = tag_op->image.chip->password_page;

    if (tag_op->image.login_proven) {
        memcpy(tag_op->image.data[page], tag_op->password, RFID_PAGE_SIZE);
        tag_op->image.state[page] = RFID_PAGE_OK;
    }
    confirm_group(op);
}

static void prove_password(RfidOp *op)
{
    ((RfidTagOp *)op)->image.login_proven = FALSE;
    rfid_tag_op_prove_login((RfidTagOp *)op, on_password_proven);
}

static void on_group_read(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    guint page = chip_of(self)->password_page;

    if (rfid_pages_has(self->repair.group, page) && is_login_page(self, page) &&
        is_write_only(self, page))
        rfid_tag_op_log_in(&self->tag_op, prove_password);
    else
        confirm_group(op);
}

static gboolean may_have_changed_reader(const RfidWrite *self)
{
    return self->strays.changes_reader && !self->was_understood;
}

static void conclude(RfidWrite *self)
{
    RfidOp *op = &self->tag_op.op;
    RfidRepair *repair = &self->repair;
    /* The reader has written the data somewhere, and no page that can be read shows it. */
    gboolean is_unexplained =
        repair->has_mismatch && !repair->has_found && self->outcome == RFID_OK;

    if (is_unexplained)
        repair->spoiled |= repair->unseen & self->strays.pages;

    g_autofree char *list = rfid_pages_format(repair->spoiled);
    if (rfid_pages_any(repair->spoiled))
        rfid_op_fail(
            op, RFID_ERROR_VERIFY_FAILED,
            "A write command may have been damaged on the line and changed %s, which rfidd "
            "could not restore. Check that data and the reader's cable.",
            list);
    else if (may_have_changed_reader(self) && (repair->has_mismatch || repair->has_found))
        rfid_op_fail(op, RFID_ERROR_VERIFY_FAILED,
                     "A write did not arrive as it was sent. Check the reader's cable.");
    else
        repair->then(op);
}

/* The configuration comes first, as it can change what the other pages show. */
static void check_next_group(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidRepair *repair = &self->repair;
    RfidPages dangerous = repair->suspects & rfid_chip_dangerous_pages(chip_of(self));

    repair->group = rfid_pages_any(dangerous) ? dangerous : repair->suspects;
    if (!rfid_pages_any(repair->group)) {
        conclude(self);
        return;
    }
    rfid_tag_op_forget(&self->tag_op, repair->group);
    rfid_tag_op_fetch(&self->tag_op, repair->group, on_group_read);
}

void rfid_write_repair(RfidWrite *self, gboolean has_mismatch, RfidOpStep then)
{
    const RfidImage *image = &self->tag_op.image;
    RfidPages readable_settings = rfid_chip_dangerous_pages(image->chip) & self->known &
                                  ~rfid_image_access(image).write_only & ~self->chunk;

    self->repair = (RfidRepair){.has_mismatch = has_mismatch,
                                .suspects = rfid_write_pages_at_risk(self) | readable_settings,
                                .then = then};
    /* If the target has changed, the command went to the right place. */
    RFID_FOR_EACH_PAGE (page, self->chunk & self->known)
        self->repair.has_found |=
            has_mismatch && was_read(self, page) && !holds_old_data(self, page);
    self->tag_op.expected = NULL;
    check_next_group(&self->tag_op.op);
}

/* Reporting. */

static void doubt_reader_settings(RfidWrite *self)
{
    RfidOp *op = &self->tag_op.op;

    self->tag_op.driver->forget_settings(&rfid_reader_status(op->reader)->profile->notes);
    rfid_reader_apply_profile(op->reader);
    rfid_reader_save_profile(op->reader, NULL, NULL);
    rfid_op_explain(op,
                    "If the command was damaged, the reader may have run its data as commands "
                    "that change the reader's own settings. They are now marked unknown: set the "
                    "settings, the tag types and the allow list again.");
}

void rfid_write_explain_damage(RfidWrite *self)
{
    RfidOp *op = &self->tag_op.op;
    const RfidRepair *repair = &self->repair;

    if (!self->may_be_damaged)
        return;

    RfidPages at_risk = rfid_write_pages_at_risk(self);
    RfidPages dangerous = at_risk & rfid_chip_dangerous_pages(chip_of(self));
    RfidPages unknown = repair->spoiled | repair->changed;
    if (repair->has_mismatch)
        unknown |= repair->suspects & at_risk;
    self->unknown |= unknown;
    self->written &= ~unknown;

    if (op->error->code == RFID_ERROR_TAG_LOST && self->outcome == RFID_OK &&
        rfid_pages_any(dangerous)) {
        g_autofree char *list = rfid_pages_format(dangerous);

        rfid_op_explain(op,
                        "If the tag was not moved, a damaged command may have written to %s and "
                        "locked the reader out.",
                        list);
    }
    if (may_have_changed_reader(self))
        doubt_reader_settings(self);
}
