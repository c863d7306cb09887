/* Reading back a password, which is done by logging in with the new one, and then the old. */
#include "daemon/ops/write.h"

static void try_password(RfidWrite *self, const guint8 *password);

static guint password_page(const RfidWrite *self)
{
    return self->session.image.chip->password_page;
}

static void conclude(RfidWrite *self)
{
    self->session.may_stay_outside = FALSE;
    self->found(&self->session.op);
}

static void on_neither(RfidOp *op)
{
    rfid_op_fail(op, RFID_ERROR_VERIFY_FAILED,
                 "The tag takes neither the old password nor the new one. Hold it closer, and try "
                 "both.");
}

static void on_refused(RfidWrite *self)
{
    if (self->tries_old) {
        rfid_session_confirm(&self->session, on_neither);
        return;
    }
    self->tries_old = TRUE;
    try_password(self, self->old_password);
}

static void on_proof(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidImage *image = &self->session.image;

    memcpy(image->data[password_page(self)], self->session.password, RFID_PAGE_SIZE);
    image->state[password_page(self)] = image->login_proven ? RFID_PAGE_OK : RFID_PAGE_PROTECTED;
    conclude(self);
}

static void on_fetched(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    if (self->session.image.state[password_page(self)] == RFID_PAGE_PROTECTED)
        on_refused(self);
    else
        conclude(self);
}

static void on_login(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidSession *session = &self->session;
    RfidPages page = RFID_PAGE(password_page(self));

    rfid_session_forget(session, page);
    if (!session->image.logged_in)
        on_refused(self);
    else if (rfid_pages_any(rfid_image_access(&session->image).write_only & page))
        rfid_session_prove_login(session, on_proof);
    else
        rfid_session_fetch(session, page, on_fetched);
}

static void try_password(RfidWrite *self, const guint8 *password)
{
    RfidSession *session = &self->session;

    memcpy(session->password, password, RFID_PAGE_SIZE);
    session->image.login_proven = FALSE;
    rfid_session_log_in(session, on_login);
}

static void try_new(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    try_password(self, self->plan.data[password_page(self)]);
}

void rfid_write_find_password(RfidWrite *self, RfidOpStep then)
{
    RfidSession *session = &self->session;

    memcpy(self->old_password, session->password, RFID_PAGE_SIZE);
    self->found = then;
    self->tries_old = FALSE;
    session->has_password = session->may_stay_outside = TRUE;
    if (self->outcome == RFID_OK)
        try_new(&session->op);
    else
        rfid_session_confirm(session, try_new);
}
