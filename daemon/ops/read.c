/* Read, Dump and Describe. */
#include "daemon/ops/memory.h"
#include "daemon/ops/tag-op.h"
#include "protocols/tags/chip-table.h"

typedef struct {
    RfidTagOp tag_op;
    RfidPages pages;
    RfidOpStep report;
    gboolean is_strict; /* One page that cannot be read fails the call */
} Reading;

/* If the reader addresses no tag, only this shows that the pages were our tag's. */
static void confirm_at_end(RfidOp *op)
{
    rfid_tag_op_confirm((RfidTagOp *)op, ((Reading *)op)->report);
}

static void settle(RfidOp *op)
{
    Reading *self = (Reading *)op;
    const RfidImage *image = &self->tag_op.image;
    RfidPages unread =
        rfid_tag_op_pages_in_state(&self->tag_op, rfid_image_pages(image), RFID_PAGE_UNREAD);

    /* If the tag hides its configuration, only reading shows which other pages it hides. */
    if (!self->is_strict && image->chip->refuses_hidden_pages && rfid_pages_any(unread) &&
        rfid_pages_any(rfid_image_access(image).hidden))
        rfid_tag_op_fetch(&self->tag_op, unread, settle);
    else
        rfid_tag_op_settle(&self->tag_op, self->pages, confirm_at_end);
}

static void fetch_pages(RfidOp *op)
{
    Reading *self = (Reading *)op;

    self->tag_op.needs_every_page = self->is_strict;
    rfid_tag_op_fetch(&self->tag_op, self->pages, settle);
}

/* The settings tell which of the other special pages are hidden, whatever the reader returns. */
static void fetch_settings(RfidOp *op)
{
    Reading *self = (Reading *)op;
    const RfidChip *chip = self->tag_op.image.chip;

    self->pages &= rfid_image_pages(&self->tag_op.image);
    self->tag_op.shown &= self->pages;

    gboolean is_needed = !chip->refuses_hidden_pages &&
                         rfid_pages_any(self->pages & rfid_chip_dangerous_pages(chip));

    rfid_tag_op_fetch(&self->tag_op, is_needed ? chip->settings : RFID_NO_PAGES, fetch_pages);
}

static void begin(RfidOp *op)
{
    rfid_tag_op_open((RfidTagOp *)op, FALSE, fetch_settings);
}

static Reading *reading_new(RfidCall *call, RfidReader *reader, const RfidTag *tag, guint first,
                            guint count, GError **error)
{
    static const RfidOpClass klass = {
        .size = sizeof(Reading), .needs = RFID_CAN_READ, .verb = "read tags", .begin = begin};
    Reading *self = rfid_tag_op_new(&klass, call, reader, tag, error);

    if (!self)
        return NULL;
    if (!rfid_tag_op_check_range(&self->tag_op, first, count, error)) {
        rfid_op_free(&self->tag_op.op);
        return NULL;
    }
    self->pages = self->tag_op.shown = rfid_pages_range(first, count);
    return self;
}

static GVariant *bytes_of(const RfidImage *image, guint first, guint count)
{
    return g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, image->data[first],
                                     (gsize)count * RFID_PAGE_SIZE, 1);
}

/* A reader that logs in by itself would otherwise hand its passwords to every caller. */
static RfidPages withheld_pages(const Reading *self)
{
    const RfidImage *image = &self->tag_op.image;

    if (!image->fixed_passwords || !image->chip->own_passwords ||
        self->tag_op.op.call->may_see_passwords)
        return RFID_NO_PAGES;
    return image->chip->own_passwords(image) & self->pages & ~self->tag_op.unanswered;
}

gboolean rfid_op_may_show_passwords(const RfidReader *reader, const RfidTag *tag)
{
    const RfidChip *chip = rfid_chip_find(tag);

    return chip && chip->own_passwords &&
           !(rfid_reader_status(reader)->klass->capabilities & RFID_CAN_LOGIN);
}

static void fail_for(RfidOp *op, RfidError code, RfidPages pages, const char *start,
                     const char *end)
{
    g_autofree char *list = rfid_pages_format(pages);

    rfid_op_fail(op, code, "%s %s, %s", start, list, end);
}

static void report_read(RfidOp *op)
{
    Reading *self = (Reading *)op;
    RfidTagOp *tag_op = &self->tag_op;
    const RfidImage *image = &tag_op->image;
    RfidPages hidden = rfid_tag_op_pages_in_state(tag_op, self->pages, RFID_PAGE_PROTECTED);
    RfidPages unsure = rfid_tag_op_pages_in_state(tag_op, self->pages, RFID_PAGE_UNCERTAIN);
    g_autofree char *list = rfid_pages_format(rfid_pages_any(hidden) ? hidden : unsure);

    if (rfid_pages_any(hidden))
        rfid_op_fail(op, RFID_ERROR_PROTECTED, "This %s does not show %s. Leave that out%s.",
                     image->chip->name, list,
                     rfid_tag_op_can_log_in(tag_op) ? ", or give the right password" : "");
    else if (rfid_pages_any(tag_op->unanswered & self->pages))
        fail_for(op, RFID_ERROR_FAILED, tag_op->unanswered & self->pages,
                 "The tag does not answer for",
                 "although it is not protected. Hold the tag closer, and try again.");
    else if (rfid_pages_any(withheld_pages(self)))
        fail_for(op, RFID_ERROR_NOT_AUTHORIZED, withheld_pages(self), "There is a password in",
                 "and this reader logs in automatically. Reading the password needs the permission "
                 "org.rfidd.configure without a prompt. Run the call as root, or leave out those "
                 "pages.");
    else if (rfid_pages_any(unsure & tag_op->unordered))
        fail_for(op, RFID_ERROR_FAILED, unsure & tag_op->unordered,
                 "This reader may reverse the bytes of",
                 "and the data does not show which order is right. Hold a new tag of this type to "
                 "the reader once, or make a dump, which marks the page as uncertain.");
    else if (rfid_pages_any(unsure) && image->state[rfid_pages_first(unsure)] == RFID_PAGE_OK)
        rfid_op_fail(op, RFID_ERROR_PROTECTED,
                     "This %s returns zeros for %s, as it does for protected words. Give the "
                     "password (00000000 on a new tag), or make a dump, which marks these words.",
                     image->chip->name, list);
    else if (rfid_pages_any(unsure))
        rfid_op_fail(
            op, RFID_ERROR_FAILED,
            "Each read of %s gave different data. Check the reader's cable, and try again.", list);
    else
        rfid_op_succeed(op, g_variant_new("(@ay)", bytes_of(image, rfid_pages_first(self->pages),
                                                            rfid_pages_count(self->pages))));
}

RfidOp *rfid_op_read(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    guint first, count;

    g_variant_get(call->arguments, "(uua{sv})", &first, &count, NULL);

    Reading *self = reading_new(call, reader, tag, first, count, error);
    if (self) {
        self->report = report_read;
        self->is_strict = TRUE;
    }
    return (RfidOp *)self;
}

static void report_dump(RfidOp *op)
{
    static const char *const words[] = {[RFID_PAGE_OK] = "ok",
                                        [RFID_PAGE_PROTECTED] = "protected",
                                        [RFID_PAGE_UNCERTAIN] = "uncertain"};
    const RfidImage *image = &((RfidTagOp *)op)->image;
    RfidPages withheld = withheld_pages((Reading *)op);
    GVariantBuilder pages;

    g_variant_builder_init(&pages, G_VARIANT_TYPE("a(usay)"));
    for (guint page = 0; page < image->tag.page_count; page++) {
        RfidPageState state =
            rfid_pages_has(withheld, page) ? RFID_PAGE_PROTECTED : rfid_image_state(image, page);

        g_variant_builder_add(&pages, "(us@ay)", page, words[state],
                              bytes_of(image, page, state != RFID_PAGE_PROTECTED));
    }
    rfid_op_succeed(op, g_variant_new("(a(usay))", &pages));
}

RfidOp *rfid_op_dump(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    Reading *self = reading_new(call, reader, tag, 0, 1, error);

    if (self) {
        self->pages = self->tag_op.shown = ~RFID_NO_PAGES;
        self->report = report_dump;
        self->tag_op.may_stay_outside = !self->tag_op.has_password;
    }
    return (RfidOp *)self;
}

static GVariant *lock_groups(const RfidImage *image)
{
    GVariantBuilder groups;

    g_variant_builder_init(&groups, G_VARIANT_TYPE("a(uu)"));
    for (const RfidLockBit *bit = image->chip->lock_bits; bit && bit->count; bit++)
        if (bit->first + bit->count <= image->tag.page_count)
            g_variant_builder_add(&groups, "(uu)", (guint)bit->first, (guint)bit->count);
    return g_variant_builder_end(&groups);
}

static void report_description(RfidOp *op)
{
    const RfidImage *image = &((RfidTagOp *)op)->image;
    g_auto(GVariantDict) description = G_VARIANT_DICT_INIT(NULL);
    g_auto(GStrv) sentences = rfid_image_describe(image);
    const char *roles[RFID_MAX_PAGES + 1] = {0};
    const char *access[RFID_MAX_PAGES + 1] = {0};

    for (guint page = 0; page < image->tag.page_count; page++) {
        roles[page] = rfid_role_name(rfid_chip_role(image->chip, page));
        access[page] = rfid_image_access_name(image, page);
    }
    g_variant_dict_insert(&description, "type", "s", rfid_tag_type_name(image->tag.type));
    g_variant_dict_insert(&description, "chip", "s", image->chip->name);
    g_variant_dict_insert(&description, "page-count", "u", image->tag.page_count);
    g_variant_dict_insert(&description, "roles", "^as", roles);
    g_variant_dict_insert(&description, "access", "^as", access);
    g_variant_dict_insert(&description, "configuration", "^as", sentences);
    g_variant_dict_insert_value(&description, "lock-groups", lock_groups(image));
    rfid_op_succeed(op, g_variant_new("(@a{sv})", g_variant_dict_end(&description)));
}

RfidOp *rfid_op_describe(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    Reading *self = (Reading *)rfid_op_dump(call, reader, tag, error);

    if (self) {
        self->report = report_description;
        self->pages = self->tag_op.image.chip->settings;
        self->tag_op.shown = RFID_NO_PAGES;
    }
    return (RfidOp *)self;
}
