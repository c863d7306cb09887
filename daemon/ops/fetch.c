/* Reading pages so that what is returned is true: no damaged byte, and no hidden word as zeros. */
#include "daemon/ops/session.h"

/* Without a checksum, a page counts once two reads running agree. */
#define MOST_READS 4
/* A weak field fails a read just as protection does. */
#define REFUSALS_TO_BELIEVE 3
#define MOST_LOSSES 4

static void fetch_next(RfidOp *op);

static RfidPages unread(const RfidSession *session, RfidPages pages)
{
    return rfid_session_pages_in_state(session, pages, RFID_PAGE_UNREAD);
}

RfidPages rfid_session_pages_in_state(const RfidSession *session, RfidPages pages,
                                      RfidPageState state)
{
    RfidPages found = RFID_NO_PAGES;

    RFID_FOR_EACH_PAGE (page, pages)
        if (rfid_image_state(&session->image, page) == state)
            found |= RFID_PAGE(page);
    return found;
}

static void mark(RfidSession *session, RfidPages pages, RfidPageState state)
{
    RFID_FOR_EACH_PAGE (page, pages)
        session->image.state[page] = state;
    session->reads = session->refusals = session->losses = 0;
    if (rfid_pages_any(pages & session->shown))
        rfid_call_progress(session->op.call,
                           rfid_pages_count(session->shown & ~unread(session, session->shown)),
                           rfid_pages_count(session->shown));
}

/* A tag that loses its power for an instant forgets the login, and says nothing of it. */
static gboolean zeros_rest_on_login(const RfidSession *session)
{
    static const guint8 zeros[RFID_PAGE_SIZE];
    const RfidImage *image = &session->image;

    if (!image->chip->judge_zeros || !image->logged_in ||
        memcmp(session->op.result.data, zeros, sizeof zeros) != 0)
        return FALSE;

    RfidAccess access = rfid_image_access(image);
    return rfid_pages_has(access.hidden | access.unknown, session->op.request.first);
}

static void take_pages(RfidSession *session)
{
    const RfidOp *op = &session->op;
    guint first = op->request.first;
    gsize size = op->request.count * RFID_PAGE_SIZE;
    gboolean is_repeat = session->reads && memcmp(session->last_read, op->result.data, size) == 0;
    gboolean is_expected =
        session->expected && memcmp(session->expected[first], op->result.data, size) == 0;
    gboolean is_sure = is_repeat || ((session->driver->checksummed || is_expected) &&
                                     !zeros_rest_on_login(session));

    memcpy(session->last_read, op->result.data, size);
    if (!is_sure && ++session->reads < MOST_READS)
        return;
    memcpy(session->image.data[first], op->result.data, size);
    mark(session, rfid_pages_range(first, op->request.count),
         is_sure && !op->result.unclear_order ? RFID_PAGE_OK : RFID_PAGE_UNCERTAIN);
    if (is_sure && op->result.unclear_order)
        session->unordered |= RFID_PAGE(first);
}

static void on_read(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;
    RfidPages pages = rfid_pages_range(op->request.first, op->request.count);

    if (op->result.outcome == RFID_OK) {
        take_pages(session);
        if (session->reads && zeros_rest_on_login(session))
            rfid_session_log_in(session, fetch_next);
        else
            fetch_next(op);
        return;
    }
    if (op->result.outcome == RFID_LOST && ++session->losses >= MOST_LOSSES) {
        rfid_op_fail(op, RFID_ERROR_TIMEOUT,
                     "The reader's answer for page %u gets lost. Check its cable and power, and "
                     "try again.",
                     op->request.first);
        return;
    }
    if (op->result.outcome == RFID_REFUSED && op->request.count > 1) {
        session->singly |= pages;
        session->reads = 0;
    } else if (op->result.outcome == RFID_REFUSED && ++session->refusals >= REFUSALS_TO_BELIEVE) {
        mark(session, pages, RFID_PAGE_PROTECTED);
    }
    rfid_session_recover(session, fetch_next);
}

/* Pages that the tag is known not to show. One that reads as zeros is judged after the read. */
static RfidPages out_of_reach(const RfidSession *session)
{
    const RfidImage *image = &session->image;
    RfidAccess access = rfid_image_access(image);

    if (image->chip->login_to_read && rfid_session_can_log_in(session) && !image->logged_in)
        return rfid_image_pages(image);
    return access.write_only | (image->chip->judge_zeros ? RFID_NO_PAGES : access.hidden);
}

static void fetch_next(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;
    RfidPages blocked = unread(session, session->wanted) & out_of_reach(session);

    if (rfid_pages_any(blocked))
        mark(session, blocked, RFID_PAGE_PROTECTED);

    RfidPages left = unread(session, session->wanted);
    if (!rfid_pages_any(left) ||
        (session->needs_every_page && rfid_pages_any(rfid_session_pages_in_state(
                                          session, session->wanted, RFID_PAGE_PROTECTED)))) {
        session->fetched(op);
        return;
    }

    RfidRequest request = {
        .kind = RFID_REQUEST_READ, .tag = op->tag, .first = rfid_pages_first(left), .count = 1};
    if (!rfid_pages_has(session->singly, request.first))
        request.count = rfid_driver_span(session->driver, &op->tag, request.first,
                                         rfid_pages_run(left, request.first), FALSE);
    rfid_op_ask(op, request, on_read);
}

void rfid_session_forget(RfidSession *session, RfidPages pages)
{
    RFID_FOR_EACH_PAGE (page, pages)
        session->image.state[page] = RFID_PAGE_UNREAD;
}

void rfid_session_fetch(RfidSession *session, RfidPages pages, RfidOpStep then)
{
    session->wanted = pages & rfid_image_pages(&session->image);
    session->fetched = then;
    session->reads = session->refusals = session->losses = 0;
    fetch_next(&session->op);
}

/* Settling zeros. */

static void settle_next(RfidOp *op);

static RfidPages unproven_zeros(const RfidSession *session)
{
    RfidPages pages = rfid_session_pages_in_state(session, session->to_settle, RFID_PAGE_UNCERTAIN);

    RFID_FOR_EACH_PAGE (page, pages)
        if (session->image.state[page] != RFID_PAGE_OK)
            pages &= ~RFID_PAGE(page);
    return pages;
}

static void settle_next(RfidOp *op)
{
    RfidSession *session = (RfidSession *)op;
    const RfidImage *image = &session->image;
    RfidPages zeros = unproven_zeros(session);
    RfidPages witnesses = RFID_NO_PAGES;

    RFID_FOR_EACH_PAGE (page, zeros)
        witnesses |= image->chip->witnesses(image, page);
    witnesses = unread(session, witnesses & rfid_image_pages(image));

    if (rfid_pages_any(zeros) && rfid_pages_any(unread(session, image->chip->settings)))
        rfid_session_fetch(session, image->chip->settings, settle_next);
    else if (rfid_pages_any(zeros) && image->logged_in && !session->decoys)
        rfid_session_prove_login(session, settle_next);
    else if (rfid_pages_any(witnesses))
        rfid_session_fetch(session, RFID_PAGE(rfid_pages_first(witnesses)), settle_next);
    else
        session->settled(op);
}

void rfid_session_settle(RfidSession *session, RfidPages pages, RfidOpStep then)
{
    session->to_settle = pages;
    session->settled = then;
    session->expected = NULL;
    session->needs_every_page = FALSE;
    settle_next(&session->op);
}
