/* Ndef1.Read and Ndef1.Write: the message on a Type 2 tag. */
#include "daemon/ops/memory.h"
#include "daemon/ops/write.h"
#include "protocols/ndef/area.h"
#include "protocols/ndef/message.h"

/* Most messages are found with one read of this many pages. */
#define READ_AHEAD 16

static const guint8 *memory_of(const RfidImage *image)
{
    return (const guint8 *)image->data;
}

static guint user_end(const RfidImage *image)
{
    RfidPages user = rfid_chip_pages_in_role(image->chip, RFID_ROLE_USER);

    return RFID_NDEF_FIRST_PAGE + rfid_pages_run(user, RFID_NDEF_FIRST_PAGE);
}

/* Fails if one of the pages could not be read. Those that have not been tried go into *missing. */
static gboolean require(const RfidTagOp *tag_op, RfidPages pages, RfidPages *missing,
                        GError **error)
{
    RfidPages unread = rfid_tag_op_pages_in_state(tag_op, pages, RFID_PAGE_UNREAD);
    RfidPages failed = pages & ~unread & ~rfid_tag_op_pages_in_state(tag_op, pages, RFID_PAGE_OK);
    gboolean may_log_in = rfid_tag_op_can_log_in(tag_op) && !tag_op->image.logged_in;
    guint page = rfid_pages_first(failed);

    *missing = unread;
    if (!rfid_pages_any(failed))
        return TRUE;
    *missing = RFID_NO_PAGES;
    if (tag_op->image.state[page] == RFID_PAGE_PROTECTED)
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "This %s does not allow reading page %u, which the message needs. %s",
                         tag_op->image.chip->name, page,
                         may_log_in ? "Give the password." : "Hold it closer, or use another tag.");
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "Page %u cannot be read. Hold the tag closer, and try again.", page);
}

/* Searches the pages below limit. The area is complete only if no page is missing. */
static gboolean search(const RfidTagOp *tag_op, guint limit, RfidNdefArea *area, RfidPages *missing,
                       GError **error)
{
    const RfidImage *image = &tag_op->image;
    RfidPages read = rfid_tag_op_pages_in_state(tag_op, rfid_image_pages(image), RFID_PAGE_OK);
    guint known = RFID_NDEF_CC_PAGE + rfid_pages_run(read, RFID_NDEF_CC_PAGE);
    guint needed = RFID_NDEF_FIRST_PAGE;
    guint end = 0;

    *missing = RFID_NO_PAGES;
    if (known > RFID_NDEF_CC_PAGE) {
        if (!rfid_ndef_read_cc(image->data[RFID_NDEF_CC_PAGE], &end, error))
            return FALSE;
        rfid_ndef_area_search(area, memory_of(image), known * RFID_PAGE_SIZE,
                              MIN(end, limit * RFID_PAGE_SIZE));
        if (!area->needed)
            return TRUE;
        needed = (area->needed + RFID_PAGE_SIZE - 1) / RFID_PAGE_SIZE;
    }
    if (!require(tag_op, rfid_pages_range(known, needed - known), missing, error))
        return FALSE;
    *missing |= rfid_pages_range(known, READ_AHEAD) & rfid_pages_range(0, user_end(image));
    return TRUE;
}

/* Reading. */

static GVariant *decode(const RfidNdefArea *area, GError **error)
{
    if (!area->problem)
        return rfid_ndef_decode(area->message, area->length, error);
    g_set_error(
        error, RFID_ERROR, RFID_ERROR_FAILED,
        "The tag's NDEF message is malformed: %s. A dump shows its bytes, and a new message "
        "replaces it.",
        area->problem);
    return NULL;
}

static void read_more(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;
    RfidImage *image = &tag_op->image;
    /* A chip that is not identified may have more pages, and reading them does no harm. */
    gboolean is_open_ended = rfid_chip_role(image->chip, RFID_MAX_PAGES - 1) != RFID_ROLE_USER;
    RfidNdefArea area = {0};
    RfidPages missing;
    GVariant *records = NULL;
    GError *error = NULL;

    if (is_open_ended)
        image->tag.page_count = RFID_MAX_PAGES;
    if (search(tag_op, is_open_ended ? RFID_MAX_PAGES : user_end(image), &area, &missing, &error)) {
        if (rfid_pages_any(missing)) {
            rfid_tag_op_fetch(tag_op, missing, read_more);
            return;
        }
        records = decode(&area, &error);
    }
    if (records)
        rfid_op_succeed(op, g_variant_new("(@aa{sv})", records));
    else
        rfid_op_take_error(op, error);
}

static void begin_read(RfidOp *op)
{
    rfid_tag_op_open((RfidTagOp *)op, FALSE, read_more);
}

RfidOp *rfid_op_read_ndef(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    static const RfidOpClass klass = {.size = sizeof(RfidTagOp),
                                      .needs = RFID_CAN_READ,
                                      .verb = "read tags",
                                      .begin = begin_read};

    return rfid_tag_op_new(&klass, call, reader, tag, error);
}

/* Writing. */

static GByteArray *encode(const RfidCall *call, GError **error)
{
    g_autoptr(GVariant) records = g_variant_get_child_value(call->arguments, 0);

    return rfid_ndef_encode(records, error);
}

static gboolean is_blank(const RfidImage *image)
{
    return image->state[RFID_NDEF_CC_PAGE] == RFID_PAGE_OK &&
           rfid_image_is_zero(image, RFID_NDEF_CC_PAGE);
}

/* The layout is complete only if no page is missing. */
static gboolean lay_out(const RfidTagOp *tag_op, RfidNdefLayout *layout, RfidPages *missing,
                        GError **error)
{
    const RfidImage *image = &tag_op->image;
    g_autoptr(GByteArray) message = encode(tag_op->op.call, error);
    RfidNdefArea area = {.start = RFID_NDEF_FIRST_PAGE * RFID_PAGE_SIZE,
                         .end = user_end(image) * RFID_PAGE_SIZE};

    *missing = RFID_NO_PAGES;
    if (is_blank(image))
        area.end = rfid_ndef_make_cc(area.end, (guint8[RFID_PAGE_SIZE]){0});
    else if (!search(tag_op, user_end(image), &area, missing, error))
        return FALSE;
    if (rfid_pages_any(*missing))
        return TRUE;
    if (!rfid_ndef_cc_is_writable(image->data[RFID_NDEF_CC_PAGE], image->logged_in))
        return rfid_fail(error, RFID_ERROR_PROTECTED,
                         "Page 3 of this %s marks its message as read-only. Use another tag.",
                         image->chip->name);
    return rfid_ndef_area_lay_out(&area, memory_of(image), message, layout, error) &&
           require(tag_op, layout->pages, missing, error);
}

static RfidPages pages_to_plan_by(const RfidWrite *self)
{
    RfidNdefLayout layout;
    RfidPages missing;

    return lay_out(&self->tag_op, &layout, &missing, NULL) ? missing : RFID_NO_PAGES;
}

static gboolean plan_message(RfidWrite *self, GError **error)
{
    const RfidImage *image = &self->tag_op.image;
    RfidWritePlan *plan = &self->plan;
    RfidNdefLayout layout = {0};
    RfidPages missing;

    if (!lay_out(&self->tag_op, &layout, &missing, error))
        return FALSE;
    memcpy(plan->data, layout.data, sizeof plan->data);
    RFID_FOR_EACH_PAGE (page, layout.pages)
        if (memcmp(plan->data[page], image->data[page], RFID_PAGE_SIZE) != 0)
            plan->pages |= RFID_PAGE(page);

    /* A blank tag has no message until its page 3 is written, and that page comes last anyway. */
    if (is_blank(image)) {
        rfid_ndef_make_cc(user_end(image) * RFID_PAGE_SIZE, plan->data[RFID_NDEF_CC_PAGE]);
        plan->pages |= RFID_PAGE(RFID_NDEF_CC_PAGE);
    } else if (rfid_pages_any(plan->pages & ~RFID_PAGE(layout.length_page))) {
        plan->guard = RFID_PAGE(layout.length_page);
        plan->pages |= plan->guard;
        memcpy(plan->guard_data, layout.emptied, RFID_PAGE_SIZE);
    }
    return TRUE;
}

RfidOp *rfid_op_write_ndef(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    g_autoptr(GByteArray) message = encode(call, error);
    RfidWrite *self = message ? rfid_write_new(call, reader, tag, error) : NULL;

    if (self) {
        self->pages_to_plan_by = pages_to_plan_by;
        self->make_plan = plan_message;
        self->if_interrupted =
            "The tag now holds the old message, an empty message or the new message.";
    }
    return (RfidOp *)self;
}
