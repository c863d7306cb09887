/* Reading pages so that what is returned is true: no damaged byte, and no hidden word as zeros. */
#include "daemon/ops/tag-op.h"
#include "protocols/tags/hitag-s.h"

/* Without a checksum, a page counts once two reads in a row agree. */
#define MOST_READS 4
/* A weak field fails a read just as protection does. */
#define REFUSALS_TO_BELIEVE 3
/* For a page that the tag has no way to protect. */
#define REFUSALS_TO_GIVE_UP 6
#define MOST_LOSSES 4

static void fetch_next(RfidOp *op);

static RfidPages unread(const RfidTagOp *tag_op, RfidPages pages)
{
    return rfid_tag_op_pages_in_state(tag_op, pages, RFID_PAGE_UNREAD);
}

RfidPages rfid_tag_op_pages_in_state(const RfidTagOp *tag_op, RfidPages pages, RfidPageState state)
{
    RfidPages found = RFID_NO_PAGES;

    RFID_FOR_EACH_PAGE (page, pages)
        if (rfid_image_state(&tag_op->image, page) == state)
            found |= RFID_PAGE(page);
    return found;
}

static void mark(RfidTagOp *tag_op, RfidPages pages, RfidPageState state)
{
    RFID_FOR_EACH_PAGE (page, pages)
        tag_op->image.state[page] = state;
    tag_op->reads = tag_op->refusals = tag_op->losses = 0;
    if (rfid_pages_any(pages & tag_op->shown))
        rfid_call_progress(tag_op->op.call,
                           rfid_pages_count(tag_op->shown & ~unread(tag_op, tag_op->shown)),
                           rfid_pages_count(tag_op->shown));
}

/* A tag that loses its power for an instant forgets the login, and says nothing of it. */
static gboolean zeros_rest_on_login(const RfidTagOp *tag_op)
{
    static const guint8 zeros[RFID_PAGE_SIZE];
    const RfidImage *image = &tag_op->image;

    if (!image->chip->judge_zeros || !image->logged_in ||
        memcmp(tag_op->op.result.data, zeros, sizeof zeros) != 0)
        return FALSE;

    RfidAccess access = rfid_image_access(image);
    return rfid_pages_has(access.hidden | access.unknown, tag_op->op.request.first);
}

/* Drivers move this page alone, never in a block. */
static gboolean may_be_reversed(const RfidTagOp *tag_op, guint page)
{
    return tag_op->driver->byte_orders && page == RFID_HITAG_CONFIG_PAGE &&
           tag_op->op.tag.type & (RFID_TAG_HITAG1 | RFID_TAG_HITAG_S);
}

/* The first sure read decides for the whole operation, as a write may make the page unclear. */
static void find_order(RfidTagOp *tag_op, guint8 *page1)
{
    RfidNotes *notes = &rfid_reader_status(tag_op->op.reader)->profile->notes;

    tag_op->order =
        rfid_byte_orders_find(tag_op->driver->byte_orders(notes), tag_op->op.tag.type, page1);
    tag_op->has_order = TRUE;
    tag_op->image.unknown_order = tag_op->order == RFID_ORDER_UNCLEAR;
    rfid_byte_order_apply(tag_op->order, page1);
}

static gboolean any_page_matches(const guint8 *a, const guint8 *b, gsize size)
{
    for (gsize at = 0; at < size; at += RFID_PAGE_SIZE)
        if (memcmp(a + at, b + at, RFID_PAGE_SIZE) == 0)
            return TRUE;
    return FALSE;
}

static gboolean is_sure(const RfidTagOp *tag_op, const guint8 *data, gsize size)
{
    guint first = tag_op->op.request.first;

    if (tag_op->reads && memcmp(tag_op->last_read, data, size) == 0)
        return TRUE;
    if (zeros_rest_on_login(tag_op))
        return FALSE;
    return tag_op->driver->checksummed ||
           (tag_op->expected && memcmp(tag_op->expected[first], data, size) == 0) ||
           (tag_op->unwanted && !any_page_matches(tag_op->unwanted[first], data, size));
}

static void take_pages(RfidTagOp *tag_op)
{
    RfidOp *op = &tag_op->op;
    guint first = op->request.first;
    guint8 *data = op->result.data;
    gsize size = (gsize)op->request.count * RFID_PAGE_SIZE;
    gboolean is_page1 = may_be_reversed(tag_op, first);

    if (is_page1)
        rfid_byte_order_apply(tag_op->order, data);

    gboolean sure = is_sure(tag_op, data, size);
    memcpy(tag_op->last_read, data, size);
    if (!sure && ++tag_op->reads < MOST_READS)
        return;
    if (sure && is_page1 && !tag_op->has_order)
        find_order(tag_op, data);
    if (sure && is_page1 && tag_op->image.unknown_order && !rfid_byte_order_is_irrelevant(data)) {
        tag_op->unordered |= RFID_PAGE(first);
        sure = FALSE;
    }
    memcpy(tag_op->image.data[first], data, size);
    mark(tag_op, rfid_pages_range(first, op->request.count),
         sure ? RFID_PAGE_OK : RFID_PAGE_UNCERTAIN);
}

/* A page counts as protected only if the chip has a way to protect it. */
static void take_refusal(RfidTagOp *tag_op, guint page)
{
    RfidImage *image = &tag_op->image;
    gboolean may_be_hidden =
        image->chip->may_hide && rfid_pages_has(image->chip->may_hide(image), page);

    /* The configuration may show that the page is open. */
    if (may_be_hidden && image->chip->login_to_read &&
        !rfid_pages_has(image->chip->settings, page) &&
        rfid_pages_any(unread(tag_op, image->chip->settings & ~tag_op->urgent))) {
        tag_op->urgent = image->chip->settings;
        return;
    }
    if (++tag_op->refusals < (may_be_hidden ? REFUSALS_TO_BELIEVE : REFUSALS_TO_GIVE_UP))
        return;
    if (!may_be_hidden)
        tag_op->unanswered |= RFID_PAGE(page);
    memset(image->data[page], 0, RFID_PAGE_SIZE);
    mark(tag_op, RFID_PAGE(page), may_be_hidden ? RFID_PAGE_PROTECTED : RFID_PAGE_UNCERTAIN);
}

static void on_read(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidPages pages = rfid_pages_range(op->request.first, op->request.count);

    if (op->result.outcome == RFID_OK) {
        take_pages(tag_op);
        if (tag_op->reads && zeros_rest_on_login(tag_op))
            rfid_tag_op_log_in(tag_op, fetch_next);
        else
            fetch_next(op);
        return;
    }
    if (op->result.outcome == RFID_LOST && ++tag_op->losses >= MOST_LOSSES) {
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer for page %u was lost repeatedly. Check its cable and "
                     "power, and try again.",
                     op->request.first);
        return;
    }
    if (op->result.outcome == RFID_REFUSED && op->request.count > 1) {
        tag_op->singly |= pages;
        tag_op->reads = 0;
    } else if (op->result.outcome == RFID_REFUSED) {
        take_refusal(tag_op, op->request.first);
    }
    rfid_tag_op_recover(tag_op, fetch_next);
}

/* Pages that the tag is known not to show. One that reads as zeros is judged after the read. */
static RfidPages out_of_reach(const RfidTagOp *tag_op)
{
    const RfidImage *image = &tag_op->image;
    RfidAccess access = rfid_image_access(image);

    if (image->chip->login_to_read && rfid_tag_op_can_log_in(tag_op) && !image->logged_in)
        return rfid_image_pages(image);
    return access.write_only | (image->chip->judge_zeros ? RFID_NO_PAGES : access.hidden);
}

static void fetch_next(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidPages blocked = unread(tag_op, tag_op->wanted) & out_of_reach(tag_op);

    if (rfid_pages_any(blocked))
        mark(tag_op, blocked, RFID_PAGE_PROTECTED);

    RfidPages left = unread(tag_op, tag_op->wanted);
    if (!rfid_pages_any(left) ||
        (tag_op->needs_every_page &&
         rfid_pages_any(rfid_tag_op_pages_in_state(tag_op, tag_op->wanted, RFID_PAGE_PROTECTED) |
                        (tag_op->wanted & tag_op->unanswered)))) {
        tag_op->fetched(op);
        return;
    }

    if (rfid_pages_any(unread(tag_op, tag_op->urgent)))
        left = unread(tag_op, tag_op->urgent);

    RfidRequest request = {
        .kind = RFID_REQUEST_READ, .tag = op->tag, .first = rfid_pages_first(left), .count = 1};
    if (!rfid_pages_has(tag_op->singly, request.first))
        request.count = rfid_driver_span(tag_op->driver, &op->tag, request.first,
                                         rfid_pages_run(left, request.first), FALSE);
    rfid_op_ask(op, request, on_read);
}

void rfid_tag_op_forget(RfidTagOp *tag_op, RfidPages pages)
{
    RFID_FOR_EACH_PAGE (page, pages)
        tag_op->image.state[page] = RFID_PAGE_UNREAD;
    tag_op->unordered &= ~pages;
    tag_op->unanswered &= ~pages;
}

RfidRequest rfid_tag_op_write_request(const RfidTagOp *tag_op, guint first, guint count,
                                      const guint8 *data)
{
    RfidRequest request = {.kind = RFID_REQUEST_WRITE,
                           .tag = tag_op->op.tag,
                           .first = first,
                           .count = count,
                           .has_old = tag_op->image.state[first] == RFID_PAGE_OK};

    memcpy(request.data, data, (gsize)count * RFID_PAGE_SIZE);
    memcpy(request.old, tag_op->image.data[first], RFID_PAGE_SIZE);
    if (may_be_reversed(tag_op, first)) {
        rfid_byte_order_apply(tag_op->order, request.data);
        rfid_byte_order_apply(tag_op->order, request.old);
    }
    return request;
}

void rfid_tag_op_fetch(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then)
{
    tag_op->wanted = pages & rfid_image_pages(&tag_op->image);
    tag_op->urgent = RFID_NO_PAGES;
    tag_op->fetched = then;
    tag_op->reads = tag_op->refusals = tag_op->losses = 0;
    fetch_next(&tag_op->op);
}

/* Settling zeros. */

static void settle_next(RfidOp *op);

static RfidPages unproven_zeros(const RfidTagOp *tag_op)
{
    RfidPages pages = rfid_tag_op_pages_in_state(tag_op, tag_op->to_settle, RFID_PAGE_UNCERTAIN);

    RFID_FOR_EACH_PAGE (page, pages)
        if (tag_op->image.state[page] != RFID_PAGE_OK)
            pages &= ~RFID_PAGE(page);
    return pages;
}

static void settle_next(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    const RfidImage *image = &tag_op->image;
    RfidPages zeros = unproven_zeros(tag_op);
    RfidPages witnesses = RFID_NO_PAGES;

    RFID_FOR_EACH_PAGE (page, zeros)
        witnesses |= image->chip->witnesses(image, page);
    witnesses = unread(tag_op, witnesses & rfid_image_pages(image));

    if (rfid_pages_any(zeros) && rfid_pages_any(unread(tag_op, image->chip->settings)))
        rfid_tag_op_fetch(tag_op, image->chip->settings, settle_next);
    else if (rfid_pages_any(zeros) && image->logged_in && !tag_op->decoys)
        rfid_tag_op_prove_login(tag_op, settle_next);
    else if (rfid_pages_any(witnesses))
        rfid_tag_op_fetch(tag_op, RFID_PAGE(rfid_pages_first(witnesses)), settle_next);
    else
        tag_op->settled(op);
}

void rfid_tag_op_settle(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then)
{
    tag_op->to_settle = pages;
    tag_op->settled = then;
    tag_op->expected = NULL;
    tag_op->needs_every_page = FALSE;
    settle_next(&tag_op->op);
}
