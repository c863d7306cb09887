/* Lock, Unlock and SetPassword: writes whose data is the tag's own settings, changed. */
#include "daemon/ops/memory.h"
#include "daemon/ops/write.h"

/* Starts the plan's pages as copies of the tag's, so that reserved bits are kept. */
static gboolean copy_pages(RfidWrite *self, RfidPages pages, GError **error)
{
    const RfidImage *image = &self->tag_op.image;

    RFID_FOR_EACH_PAGE (page, pages) {
        if (!rfid_write_plan_check_known(image, page, NULL, error))
            return FALSE;
        memcpy(self->plan.data[page], image->data[page], RFID_PAGE_SIZE);
    }
    return TRUE;
}

/* Zeros that may stand for hidden data are written all the same: the tag then judges the login. */
static void skip_unchanged(RfidWrite *self, RfidPages pages)
{
    const RfidImage *image = &self->tag_op.image;

    RFID_FOR_EACH_PAGE (page, pages)
        if (rfid_image_state(image, page) == RFID_PAGE_OK &&
            memcmp(self->plan.data[page], image->data[page], RFID_PAGE_SIZE) == 0)
            self->plan.pages &= ~RFID_PAGE(page);
}

static gboolean plan_lock(RfidWrite *self, GError **error)
{
    const RfidImage *image = &self->tag_op.image;
    const RfidChip *chip = image->chip;

    if (!copy_pages(self, self->plan.pages, error) ||
        !chip->change_lock(image, &self->change, self->plan.data[chip->config_page], error))
        return FALSE;
    skip_unchanged(self, self->plan.pages);
    return TRUE;
}

static RfidOp *change_lock(RfidCall *call, RfidReader *reader, const RfidTag *tag, gboolean lock,
                           GError **error)
{
    RfidWrite *self = rfid_write_new(call, reader, tag, error);
    RfidLockChange change = {.lock = lock, .hide = rfid_call_flag(call, "read")};

    if (!self)
        return NULL;
    g_variant_get(call->arguments, "(uua{sv})", &change.first, &change.count, NULL);
    if (!rfid_tag_op_check_range(&self->tag_op, change.first, change.count, error)) {
        rfid_op_free((RfidOp *)self);
        return NULL;
    }
    self->change = change;
    self->make_plan = plan_lock;
    self->plan.pages =
        rfid_chip_lock_pages(self->tag_op.image.chip, rfid_pages_range(change.first, change.count));
    return (RfidOp *)self;
}

RfidOp *rfid_op_lock(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    return change_lock(call, reader, tag, TRUE, error);
}

RfidOp *rfid_op_unlock(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    return change_lock(call, reader, tag, FALSE, error);
}

static gboolean plan_password_check(RfidWrite *self, GError **error)
{
    const RfidImage *image = &self->tag_op.image;
    const RfidChip *chip = image->chip;

    if (!copy_pages(self, chip->password_check_pages, error) ||
        !chip->set_password_check(image, &self->password_check, self->plan.data, error))
        return FALSE;
    skip_unchanged(self, chip->password_check_pages);
    return TRUE;
}

static gboolean take_new_password(RfidWrite *self, GError **error)
{
    const RfidCall *call = self->tag_op.op.call;
    const RfidImage *image = &self->tag_op.image;
    const char *text;

    g_variant_get(call->arguments, "(&sa{sv})", &text, NULL);
    if (!image->chip->has_password)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "A %s has no password that these readers can use. Lock its pages instead.",
                         image->chip->name);
    if (!rfid_parse_password(text, self->plan.data[image->chip->password_page], error))
        return FALSE;
    self->plan.pages = RFID_PAGE(image->chip->password_page);

    RfidPasswordCheck *check = &self->password_check;
    gboolean has_required = g_variant_lookup(call->options, "required", "b", &check->required);
    check->has_hide = g_variant_lookup(call->options, "read", "b", &check->hide);
    if (check->hide ? !check->required : check->has_hide && !has_required)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Pages can be hidden only if the password is required. Set the option "
                         "\"required\" too.");
    if (!has_required)
        return TRUE;
    if (!image->chip->set_password_check)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "A %s always asks for its password. Leave out the option \"required\".",
                         image->chip->name);
    self->plan.pages |= image->chip->password_check_pages;
    self->make_plan = plan_password_check;
    return TRUE;
}

RfidOp *rfid_op_set_password(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    RfidWrite *self = rfid_write_new(call, reader, tag, error);

    if (self && !take_new_password(self, error))
        rfid_op_free((RfidOp *)g_steal_pointer(&self));
    return (RfidOp *)self;
}
