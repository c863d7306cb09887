/* The safe write from its first byte: write a little, read it back, and make sure of the tag. */
#include "daemon/ops/write.h"
#include "protocols/tags/hitag-s.h"

/* A further try follows only on a read that shows the page to need it. */
#define TRIES_AFTER_REFUSAL 2
#define TRIES_AFTER_LOSS 3

static void write_next(RfidOp *op);

static gboolean changes_login(const RfidWrite *self)
{
    return rfid_session_can_log_in(&self->session) &&
           self->chunk & RFID_PAGE(self->session.image.chip->password_page);
}

static void count_as_written(RfidWrite *self, RfidPages pages)
{
    self->written |= pages;
    self->unknown &= ~pages;
    if (pages)
        rfid_call_progress(self->session.op.call, rfid_pages_count(self->written),
                           rfid_pages_count(self->plan.pages));
}

static RfidPages pages_that_match(const RfidWrite *self, RfidPages pages)
{
    for (guint page = 0; page < RFID_MAX_PAGES; page++)
        if (memcmp(self->session.image.data[page], self->plan.data[page], RFID_PAGE_SIZE) != 0)
            pages &= ~RFID_PAGE(page);
    return pages;
}

static void judge_failure(RfidWrite *self, RfidPages differing, RfidPages unreadable)
{
    RfidOp *op = &self->session.op;
    gboolean was_refused = self->outcome == RFID_REFUSED;
    g_autofree char *list = rfid_pages_format(differing | unreadable);

    if (was_refused)
        self->unknown &= ~self->chunk | self->doubtful;
    else
        self->doubtful |= self->chunk;

    if (!unreadable && ++self->tries < (was_refused ? TRIES_AFTER_REFUSAL : TRIES_AFTER_LOSS))
        write_next(op);
    else if (was_refused)
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses to write %s: it is protected, or too far from the antenna.%s",
                     list, rfid_session_can_log_in(&self->session) ? " Check the password." : "");
    else
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer to the write of %s was lost, and the tag does not show "
                     "the new data. Check the cable and the tag, and try again.",
                     list);
}

static void judge(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages readable = rfid_session_pages_in_state(&self->session, self->chunk, RFID_PAGE_OK);
    RfidPages differing = readable & ~pages_that_match(self, readable);
    RfidPages unreadable = self->chunk & ~readable;

    count_as_written(self, readable & ~differing);
    if (self->outcome == RFID_OK && differing) {
        g_autofree char *list = rfid_pages_format(differing);

        rfid_op_fail(op, RFID_ERROR_VERIFY_FAILED,
                     "The tag acknowledged the write of %s, and holds other data. Hold it closer "
                     "and try again, or replace it.",
                     list);
    } else if (self->outcome != RFID_OK && (differing || unreadable)) {
        judge_failure(self, differing, unreadable);
    } else {
        count_as_written(self, unreadable);
        self->unverified |= unreadable;
        self->tries = 0;
        write_next(op);
    }
}

/* Any tag in the field takes the commands of a reader that addresses none. */
static void confirm_chunk(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages readable = rfid_session_pages_in_state(&self->session, self->chunk, RFID_PAGE_OK);

    if (self->session.driver->addresses_tags && pages_that_match(self, readable) == self->chunk)
        judge(op);
    else
        rfid_session_confirm(&self->session, judge);
}

static void settle_chunk(RfidOp *op)
{
    rfid_session_settle((RfidSession *)op, ((RfidWrite *)op)->chunk, confirm_chunk);
}

static void read_back(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    for (RfidPages left = self->chunk; left; left &= left - 1)
        self->session.image.state[rfid_pages_first(left)] = RFID_PAGE_UNREAD;
    self->session.expected = self->plan.data;
    rfid_session_fetch(&self->session, self->chunk, settle_chunk);
}

static void on_new_login(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    self->session.may_stay_outside = FALSE;
    if (self->session.image.logged_in)
        read_back(op);
    else if (self->outcome == RFID_OK)
        rfid_op_fail(op, RFID_ERROR_VERIFY_FAILED,
                     "The tag acknowledged its new password, and refuses it. Try the old one.");
    else
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer to the write of the password was lost, and the tag "
                     "refuses the new one. Try again with the old one.");
}

static void log_in_anew(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidSession *session = &self->session;

    memcpy(session->password, self->plan.data[session->image.chip->password_page], RFID_PAGE_SIZE);
    session->has_password = session->may_stay_outside = TRUE;
    rfid_session_log_in(session, on_new_login);
}

/* The caller was told that the reader might lose the tag by this page, which is the last. */
static void on_locked_out(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    count_as_written(self, self->chunk);
    self->unverified |= self->chunk;
    self->committed(op);
}

static void on_written(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidSession *session = &self->session;

    self->outcome = op->result.outcome;
    /* Such a page takes no write without a login, so the reader's yes to ours was true. */
    if (self->outcome == RFID_OK && self->chunk & session->image.chip->login_to_write)
        session->image.login_proven = session->image.logged_in;
    if (self->outcome == RFID_OK && self->chunk & self->plan.verdict.locks_out &&
        (self->written | self->chunk) == self->plan.pages)
        session->on_vanished = on_locked_out;

    if (changes_login(self) && self->outcome == RFID_OK)
        log_in_anew(op);
    else if (changes_login(self) && self->outcome == RFID_LOST)
        rfid_session_confirm(session, log_in_anew);
    else if (self->outcome == RFID_OK)
        read_back(op);
    else
        rfid_session_recover(session, read_back);
}

static gboolean only_seals(const RfidWrite *self, guint page)
{
    const RfidImage *image = &self->session.image;

    return self->session.driver->has_seal && image->tag.type == RFID_TAG_HITAG_S &&
           page == RFID_HITAG_CONFIG_PAGE &&
           rfid_hitag_s_only_seals(image->data[page], self->plan.data[page]);
}

static void write_next(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidSession *session = &self->session;
    RfidPages left = self->plan.pages & ~self->written;

    if (!left && session->driver->addresses_tags && !session->on_vanished) {
        rfid_session_confirm(session, self->committed);
        return;
    }
    if (!left) {
        self->committed(op);
        return;
    }

    RfidPages next = rfid_write_plan_next(session->image.chip, left);
    guint first = rfid_pages_first(next);
    RfidRequest request = {.kind = only_seals(self, first) ? RFID_REQUEST_SEAL : RFID_REQUEST_WRITE,
                           .tag = op->tag,
                           .first = first,
                           .count = rfid_driver_span(session->driver, &op->tag, first,
                                                     rfid_pages_run(next, first), TRUE)};

    memcpy(request.data, self->plan.data[first], request.count * RFID_PAGE_SIZE);
    op->must_complete = FALSE;
    if (!rfid_op_ask(op, request, on_written))
        return;
    op->must_complete = TRUE;
    self->chunk = rfid_pages_range(first, request.count);
    self->unknown |= self->chunk;
}

void rfid_write_commit(RfidWrite *self, RfidOpStep then)
{
    self->is_committing = TRUE;
    self->committed = then;
    write_next(&self->session.op);
}
