/* The safe write from its first byte: write a little, read it back, and make sure of the tag. */
#include "daemon/ops/write.h"

/* A further try follows only on a read that shows the page to need it. */
#define TRIES_AFTER_REFUSAL 2
#define TRIES_AFTER_LOSS 3

static void write_next(RfidOp *op);

static gboolean changes_login(const RfidWrite *self)
{
    return rfid_tag_op_can_log_in(&self->tag_op) &&
           rfid_pages_has(self->chunk, self->tag_op.image.chip->password_page);
}

static void count_as_written(RfidWrite *self, RfidPages pages)
{
    self->written |= pages;
    self->unknown &= ~pages;
    if (rfid_pages_any(pages))
        rfid_call_progress(self->tag_op.op.call, rfid_pages_count(self->written),
                           rfid_pages_count(self->plan.pages));
}

static RfidPages pages_that_match(const RfidWrite *self, RfidPages pages)
{
    RFID_FOR_EACH_PAGE (page, pages)
        if (memcmp(self->tag_op.image.data[page], self->plan.data[page], RFID_PAGE_SIZE) != 0)
            pages &= ~RFID_PAGE(page);
    return pages;
}

static RfidPages pages_that_differ(const RfidWrite *self, RfidPages pages)
{
    RfidPages readable = rfid_tag_op_pages_in_state(&self->tag_op, pages, RFID_PAGE_OK);

    return readable & ~pages_that_match(self, readable);
}

/* The pages that the tag has a reason not to show. For them its acknowledgement has to do. */
static RfidPages past_checking(const RfidWrite *self)
{
    const RfidImage *image = &self->tag_op.image;
    RfidPages pages = rfid_image_access(image).write_only | self->tag_op.unordered;

    if (rfid_pages_any(self->plan.verdict.locks_out & self->chunk))
        return self->chunk;
    for (guint page = 0; page < RFID_MAX_PAGES && image->chip->judge_zeros; page++)
        if (image->state[page] == RFID_PAGE_OK && rfid_image_is_zero(image, page))
            pages |= RFID_PAGE(page);
    return pages;
}

static void fail_to_verify(RfidWrite *self, RfidPages pages, const char *how)
{
    g_autofree char *list = rfid_pages_format(pages);

    rfid_op_fail(&self->tag_op.op, RFID_ERROR_VERIFY_FAILED,
                 "The tag acknowledged the write of %s, and %s. Hold it closer and try again, or "
                 "replace it.%s",
                 list, how,
                 self->tag_op.driver->checksummed
                     ? ""
                     : " Check its other pages too: on this reader's line, a damaged command can "
                       "hit the wrong one.");
}

static void judge_failure(RfidWrite *self, RfidPages differing, RfidPages unreadable)
{
    RfidOp *op = &self->tag_op.op;
    gboolean was_refused = self->outcome == RFID_REFUSED;
    g_autofree char *list = rfid_pages_format(differing | unreadable);

    /* A write that the reader calls failed may have been stored all the same. */
    if (was_refused)
        self->unknown &= ~differing | self->doubtful;
    else
        self->doubtful |= self->chunk;

    if (!rfid_pages_any(unreadable) &&
        ++self->tries < (was_refused ? TRIES_AFTER_REFUSAL : TRIES_AFTER_LOSS))
        write_next(op);
    else if (was_refused)
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "The tag refuses to write %s: it is protected, or too far from the antenna.%s",
                     list, rfid_tag_op_can_log_in(&self->tag_op) ? " Check the password." : "");
    else
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer to the write of %s was lost, and the tag does not show "
                     "the new data. Check the cable and the tag, and try again.%s",
                     list, changes_login(self) ? " It may have either password now." : "");
}

static void judge(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages readable = rfid_tag_op_pages_in_state(&self->tag_op, self->chunk, RFID_PAGE_OK);
    RfidPages differing = pages_that_differ(self, self->chunk);
    RfidPages unreadable = self->chunk & ~readable;

    count_as_written(self, readable & ~differing);
    if (self->outcome != RFID_OK && rfid_pages_any(differing | unreadable)) {
        judge_failure(self, differing, unreadable);
    } else if (rfid_pages_any(differing)) {
        fail_to_verify(self, differing,
                       changes_login(self) ? "has kept its old password" : "holds other data");
    } else if (rfid_pages_any(unreadable & ~past_checking(self))) {
        fail_to_verify(self, unreadable, "does not show it");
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
    RfidPages readable = rfid_tag_op_pages_in_state(&self->tag_op, self->chunk, RFID_PAGE_OK);

    if (self->tag_op.driver->addresses_tags &&
        rfid_pages_equal(pages_that_match(self, readable), self->chunk))
        judge(op);
    else
        rfid_tag_op_confirm(&self->tag_op, judge);
}

static void settle_chunk(RfidOp *op)
{
    rfid_tag_op_settle((RfidTagOp *)op, ((RfidWrite *)op)->chunk, confirm_chunk);
}

static void read_back(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    rfid_tag_op_forget(&self->tag_op, self->chunk);
    self->tag_op.expected = self->plan.data;
    rfid_tag_op_fetch(&self->tag_op, self->chunk, settle_chunk);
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
    RfidTagOp *tag_op = &self->tag_op;

    self->outcome = op->result.outcome;
    /* Such a page takes no write without a login, so the reader's yes to ours was true. */
    if (self->outcome == RFID_OK &&
        rfid_pages_any(self->chunk & tag_op->image.chip->login_to_write))
        tag_op->image.login_proven = tag_op->image.logged_in;
    if (self->outcome == RFID_OK && rfid_pages_any(self->chunk & self->plan.verdict.locks_out) &&
        rfid_pages_equal(self->written | self->chunk, self->plan.pages))
        tag_op->on_vanished = on_locked_out;
    self->may_have_strayed |= self->outcome != RFID_OK && !tag_op->driver->checksummed;

    if (changes_login(self))
        rfid_write_find_password(self, confirm_chunk);
    else if (self->outcome == RFID_OK)
        read_back(op);
    else
        rfid_tag_op_recover(tag_op, read_back);
}

/* Reviewing: after a command went wrong on a line with no checksum, all is read once more. */

static RfidPages pages_to_review(const RfidWrite *self)
{
    return self->written & ~self->unverified & ~rfid_chip_dangerous_pages(self->tag_op.image.chip);
}

static void judge_review(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages spoilt = pages_that_differ(self, pages_to_review(self));

    self->written &= ~spoilt;
    self->unknown |= spoilt;
    if (rfid_pages_any(spoilt))
        fail_to_verify(self, spoilt, "holds other data now");
    else
        write_next(op);
}

static void confirm_review(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, judge_review);
}

static void review(RfidWrite *self)
{
    self->may_have_strayed = FALSE;
    self->tag_op.op.must_complete = FALSE;
    self->tag_op.expected = self->plan.data;
    rfid_tag_op_forget(&self->tag_op, pages_to_review(self));
    rfid_tag_op_fetch(&self->tag_op, pages_to_review(self), confirm_review);
}

static void write_next(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidTagOp *tag_op = &self->tag_op;
    RfidPages left = self->plan.pages & ~self->written;

    if (self->may_have_strayed && rfid_pages_any(pages_to_review(self) & ~self->chunk) &&
        !rfid_pages_any(left & ~rfid_chip_dangerous_pages(tag_op->image.chip))) {
        review(self);
        return;
    }
    if (!rfid_pages_any(left) && tag_op->driver->addresses_tags && !tag_op->on_vanished) {
        rfid_tag_op_confirm(tag_op, self->committed);
        return;
    }
    if (!rfid_pages_any(left)) {
        self->committed(op);
        return;
    }

    RfidPages next = rfid_write_plan_next(tag_op->image.chip, left);
    guint first = rfid_pages_first(next);
    RfidRequest request = {.kind = RFID_REQUEST_WRITE,
                           .tag = op->tag,
                           .first = first,
                           .count = rfid_driver_span(tag_op->driver, &op->tag, first,
                                                     rfid_pages_run(next, first), TRUE)};

    memcpy(request.data, self->plan.data[first], request.count * RFID_PAGE_SIZE);
    request.has_old = tag_op->image.state[first] == RFID_PAGE_OK;
    memcpy(request.old, tag_op->image.data[first], RFID_PAGE_SIZE);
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
    write_next(&self->tag_op.op);
}
