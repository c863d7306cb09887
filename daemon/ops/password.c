/* Reading back a password, which is done by logging in with the new one, and then the old. */
#include "daemon/ops/write.h"

static void try_password(RfidWrite *self, const guint8 *password);

static guint password_page(const RfidWrite *self)
{
    return self->tag_op.image.chip->password_page;
}

static void conclude(RfidWrite *self)
{
    self->tag_op.may_stay_outside = FALSE;
    self->found(&self->tag_op.op);
}

static void on_neither(RfidOp *op)
{
    rfid_op_fail(
        op, RFID_ERROR_VERIFY_FAILED,
        "The tag accepts neither the old password nor the new one. Hold it closer, and try both.");
}

static void on_refused(RfidWrite *self)
{
    if (self->tries_old) {
        rfid_tag_op_confirm(&self->tag_op, on_neither);
        return;
    }
    self->tries_old = TRUE;
    try_password(self, self->old_password);
}

static void on_proof(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidImage *image = &self->tag_op.image;

    memcpy(image->data[password_page(self)], self->tag_op.password, RFID_PAGE_SIZE);
    image->state[password_page(self)] = image->login_proven ? RFID_PAGE_OK : RFID_PAGE_PROTECTED;
    conclude(self);
}

static void on_fetched(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    if (self->tag_op.image.state[password_page(self)] == RFID_PAGE_PROTECTED ||
        rfid_pages_has(self->tag_op.unanswered, password_page(self)))
        on_refused(self);
    else
        conclude(self);
}

static void on_login(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidTagOp *tag_op = &self->tag_op;
    RfidPages page = RFID_PAGE(password_page(self));

    rfid_tag_op_forget(tag_op, page);
    if (!tag_op->image.logged_in)
        on_refused(self);
    else if (rfid_pages_any(rfid_image_access(&tag_op->image).write_only & page))
        rfid_tag_op_prove_login(tag_op, on_proof);
    else
        rfid_tag_op_fetch(tag_op, page, on_fetched);
}

static void try_password(RfidWrite *self, const guint8 *password)
{
    RfidTagOp *tag_op = &self->tag_op;

    memcpy(tag_op->password, password, RFID_PAGE_SIZE);
    tag_op->image.login_proven = FALSE;
    rfid_tag_op_log_in(tag_op, on_login);
}

static void try_new(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    try_password(self, self->plan.data[password_page(self)]);
}

void rfid_write_find_password(RfidWrite *self, RfidOpStep then)
{
    RfidTagOp *tag_op = &self->tag_op;
    gboolean is_limited = rfid_image_access(&tag_op->image).limits_logins;

    if (is_limited && self->outcome != RFID_OK) {
        rfid_op_fail(&tag_op->op, RFID_ERROR_TIMEOUT,
                     "The tag did not confirm the write, so it may now have the old or the new "
                     "password. The tag allows only a few wrong passwords, so neither was tried.");
        return;
    }
    memcpy(self->old_password, tag_op->password, RFID_PAGE_SIZE);
    self->found = then;
    /* Without a login, the old password is a guess. */
    self->tries_old = is_limited && !tag_op->image.logged_in;
    tag_op->has_password = tag_op->may_stay_outside = TRUE;
    if (self->outcome == RFID_OK)
        try_new(&tag_op->op);
    else
        rfid_tag_op_confirm(tag_op, try_new);
}
