/* The safe write from its first byte: write a little, read it back, and check the tag's ID. */
#include "daemon/ops/write.h"

/* A page is written again only after a read has shown that it needs it. */
#define TRIES_AFTER_REFUSAL 2
#define TRIES_AFTER_DAMAGE 3

static void write_next(RfidOp *op);

static gboolean can_stray(const RfidWrite *self)
{
    return self->tag_op.driver->find_strays != NULL;
}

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

/* The pages that the tag has a reason not to show. Its acknowledgement has to be trusted. */
static RfidPages unverifiable_pages(const RfidWrite *self)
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

/* Of these pages, those that are known to hold what they held before the call wrote to them. */
static RfidPages unchanged_pages(const RfidWrite *self, RfidPages pages)
{
    const RfidImage *image = &self->tag_op.image;

    pages &= self->known;
    RFID_FOR_EACH_PAGE (page, pages)
        if (image->state[page] != RFID_PAGE_OK ||
            memcmp(image->data[page], self->before.data[page], RFID_PAGE_SIZE) != 0)
            pages &= ~RFID_PAGE(page);
    return pages;
}

/* Judging a command. */

static void fail_to_verify(RfidWrite *self, RfidPages pages, const char *how)
{
    g_autofree char *list = rfid_pages_format(pages);

    rfid_op_fail(&self->tag_op.op, RFID_ERROR_VERIFY_FAILED,
                 "The tag acknowledged the write of %s, but %s. Hold the tag closer and try again, "
                 "or replace it.",
                 list, how);
}

static void fail_for_refusal(RfidWrite *self, RfidPages pages)
{
    const RfidImage *image = &self->tag_op.image;
    gboolean doubts_login = rfid_tag_op_can_log_in(&self->tag_op) && !image->login_proven;
    RfidAccess access = rfid_image_access(image);
    g_autofree char *list = rfid_pages_format(pages);

    if (doubts_login || rfid_pages_any(pages & (access.unknown | access.locked)))
        rfid_op_fail(
            &self->tag_op.op, RFID_ERROR_PROTECTED,
            "The tag refuses to write %s: it may be protected, or too far from the antenna.%s",
            list, doubts_login ? " Check the password." : "");
    else
        rfid_op_fail(
            &self->tag_op.op, RFID_ERROR_FAILED,
            "The write of %s is refused, although the tag's configuration allows it. Take "
            "the tag away, hold it close to the antenna, and try again.%s",
            list,
            rfid_pages_any(pages & image->chip->settings)
                ? " If that fails too, this reader may be unable to write the configuration."
                : "");
}

static void fail(RfidWrite *self, RfidPages differing, RfidPages unreadable)
{
    g_autofree char *list = rfid_pages_format(differing | unreadable);

    if (self->outcome == RFID_REFUSED)
        fail_for_refusal(self, differing | unreadable);
    else if (self->outcome == RFID_LOST)
        rfid_op_fail(
            &self->tag_op.op, RFID_ERROR_TIMEOUT,
            "The reader's answer to the write of %s was lost, and the tag does not show "
            "the new data. Check the cable and the tag, and try again.%s",
            list, changes_login(self) ? " The tag may now have the old or the new password." : "");
    else if (rfid_pages_any(differing))
        fail_to_verify(self, differing,
                       changes_login(self) ? "has kept its old password" : "holds other data");
    else
        fail_to_verify(self, unreadable, "does not show the new data");
}

static RfidPages unreadable_pages(const RfidWrite *self)
{
    return self->chunk & ~rfid_tag_op_pages_in_state(&self->tag_op, self->chunk, RFID_PAGE_OK);
}

static gboolean has_mismatch(const RfidWrite *self)
{
    RfidPages excused = self->outcome == RFID_OK ? unverifiable_pages(self) : RFID_NO_PAGES;

    return rfid_pages_any(pages_that_differ(self, self->chunk) |
                          (unreadable_pages(self) & ~excused));
}

static gboolean may_try_again(RfidWrite *self)
{
    guint most = self->outcome == RFID_REFUSED ? TRIES_AFTER_REFUSAL : TRIES_AFTER_DAMAGE;

    if (self->outcome == RFID_OK && !can_stray(self))
        return FALSE;
    return (!rfid_pages_any(unreadable_pages(self)) || self->repair.has_found) &&
           ++self->tries < most;
}

static void conclude(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages differing = pages_that_differ(self, self->chunk);
    RfidPages unreadable = unreadable_pages(self);

    self->may_be_damaged = FALSE;
    self->tag_op.on_login_refused = NULL;
    if (!has_mismatch(self) && !self->repair.has_found) {
        count_as_written(self, unreadable);
        self->unverified |= unreadable;
        self->tries = 0;
        write_next(op);
        return;
    }
    /* A refused write may have been torn, so only the old data proves a page unwritten. */
    if (self->outcome == RFID_REFUSED)
        self->unknown &= ~unchanged_pages(self, differing) | self->doubtful;
    if (may_try_again(self))
        write_next(op);
    else
        fail(self, differing, unreadable);
}

static void judge(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages matching =
        self->chunk & ~unreadable_pages(self) & ~pages_that_differ(self, self->chunk);
    /* A stray command cannot have changed the right pages to the right data. */
    gboolean is_intact =
        rfid_pages_equal(matching, self->chunk) &&
        rfid_pages_any(self->chunk & self->known & ~unchanged_pages(self, self->chunk));

    count_as_written(self, matching);
    if (self->may_be_damaged && !is_intact)
        rfid_write_repair(self, has_mismatch(self), conclude);
    else
        conclude(op);
}

/* Reading back. */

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

/* The caller was told that this page, which is the last, might make the reader lose the tag. */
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
    self->was_understood = op->result.was_understood;
    if (self->outcome == RFID_LOST)
        self->doubtful |= self->chunk;
    if (op->result.remark)
        self->remark = op->result.remark;
    /* Such a page cannot be written without a login, so the login did work. */
    if (self->outcome == RFID_OK &&
        rfid_pages_any(self->chunk & tag_op->image.chip->login_to_write))
        tag_op->image.login_proven = tag_op->image.logged_in;
    if (self->outcome == RFID_OK && rfid_pages_any(self->chunk & self->plan.verdict.locks_out) &&
        rfid_pages_equal(self->written | self->chunk, self->plan.pages))
        tag_op->on_vanished = on_locked_out;

    if (changes_login(self))
        rfid_write_find_password(self, confirm_chunk);
    else if (self->outcome == RFID_OK)
        read_back(op);
    else
        rfid_tag_op_recover(tag_op, read_back);
}

/* Writing. */

/* For a page that was sent earlier and is not yet written, the first old data is kept. */
static void remember_contents(RfidWrite *self)
{
    const RfidTagOp *tag_op = &self->tag_op;
    RfidImage earlier = self->before;
    RfidPages kept = self->sent & ~self->written;
    guint password_page = tag_op->image.chip->password_page;

    self->before = tag_op->image;
    self->known &= kept;
    RFID_FOR_EACH_PAGE (page, rfid_image_pages(&tag_op->image)) {
        if (rfid_pages_has(kept, page)) {
            memcpy(self->before.data[page], earlier.data[page], RFID_PAGE_SIZE);
        } else if (page == password_page && tag_op->image.logged_in) {
            memcpy(self->before.data[page], tag_op->password, RFID_PAGE_SIZE);
            self->known |= RFID_PAGE(page);
        } else if (tag_op->image.state[page] == RFID_PAGE_OK ||
                   rfid_pages_has(tag_op->unordered, page)) {
            self->known |= RFID_PAGE(page);
        }
    }
}

static void send_chunk(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    remember_contents(self);
    if (!rfid_op_ask(op, self->request, on_written))
        return;
    op->must_complete = TRUE;
    self->doubtful |= self->chunk & self->unknown & ~self->sent; /* A stray command has hit them */
    self->sent |= self->chunk;
    self->unknown |= self->chunk;
    self->outcome = RFID_LOST;
    self->was_understood = FALSE;
    self->may_be_damaged = can_stray(self);
    self->repair = (RfidRepair){0};
    if (can_stray(self) && !changes_login(self))
        self->tag_op.on_login_refused = rfid_write_try_stray_password;
}

static void confirm_and_send(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, send_chunk);
}

/* Some chips obey a new configuration only after they have lost their power. */
static void end_commit(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    if (rfid_pages_any(self->sent & self->tag_op.image.chip->settings) &&
        !rfid_pages_any(self->plan.verdict.locks_out))
        rfid_op_ask(op, (RfidRequest){.kind = RFID_REQUEST_REPOWER}, self->committed);
    else
        self->committed(op);
}

static void swap_guard_data(RfidWritePlan *plan)
{
    guint8 *data = plan->data[rfid_pages_first(plan->guard)];
    guint8 other[RFID_PAGE_SIZE];

    memcpy(other, plan->guard_data, RFID_PAGE_SIZE);
    memcpy(plan->guard_data, data, RFID_PAGE_SIZE);
    memcpy(data, other, RFID_PAGE_SIZE);
}

/* The guard page now holds neither its old data nor its new data. */
static void end_guarding(RfidWrite *self)
{
    self->is_guarding = FALSE;
    swap_guard_data(&self->plan);
    self->written &= ~self->plan.guard;
    self->unknown |= self->plan.guard;
    self->doubtful |= self->plan.guard;
}

RfidPages rfid_write_next_pages(const RfidWrite *self, RfidPages left)
{
    RfidPages others = left & ~self->plan.guard;

    if (self->is_guarding)
        return self->plan.guard;
    return rfid_write_plan_next(self->tag_op.image.chip, rfid_pages_any(others) ? others : left);
}

static void write_next(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidTagOp *tag_op = &self->tag_op;

    if (self->is_guarding && rfid_pages_any(self->written))
        end_guarding(self);

    RfidPages left = self->plan.pages & ~self->written;

    /* If a page holds the data already, a stray write of that data would go unnoticed. */
    if (can_stray(self))
        count_as_written(
            self, pages_that_match(self, rfid_tag_op_pages_in_state(tag_op, left, RFID_PAGE_OK)));
    left &= ~self->written;
    if (!rfid_pages_any(left)) {
        if (tag_op->driver->addresses_tags && !tag_op->on_vanished)
            rfid_tag_op_confirm(tag_op, end_commit);
        else
            end_commit(op);
        return;
    }

    RfidPages next = rfid_write_next_pages(self, left);
    guint first = rfid_pages_first(next);
    guint count =
        rfid_driver_span(tag_op->driver, &op->tag, first, rfid_pages_run(next, first), TRUE);

    op->must_complete = FALSE;
    self->chunk = rfid_pages_range(first, count);
    self->request = rfid_tag_op_write_request(tag_op, first, count, self->plan.data[first]);
    if (!can_stray(self) || rfid_pages_any(pages_that_differ(self, self->chunk))) {
        send_chunk(op);
        return;
    }
    /* Reading back may not show a stray write, so the pages that it could hit are read first. */
    remember_contents(self);
    tag_op->expected = NULL;
    rfid_tag_op_fetch(tag_op, rfid_write_pages_at_risk(self), confirm_and_send);
}

void rfid_write_commit(RfidWrite *self, RfidOpStep then)
{
    self->is_committing = TRUE;
    self->committed = then;
    /* A guard page that holds its first data already is spared that write. */
    self->is_guarding = rfid_pages_any(self->plan.guard) &&
                        memcmp(self->tag_op.image.data[rfid_pages_first(self->plan.guard)],
                               self->plan.guard_data, RFID_PAGE_SIZE) != 0;
    if (self->is_guarding)
        swap_guard_data(&self->plan);
    write_next(&self->tag_op.op);
}
