/* The safe write before its first byte and after its last: the check, and the report. */
#include "daemon/ops/write.h"

#include "daemon/ops/memory.h"

static GVariant *planned_order(const RfidWrite *self)
{
    GVariantBuilder order;

    g_variant_builder_init(&order, G_VARIANT_TYPE("au"));
    for (RfidPages left = self->plan.pages; rfid_pages_any(left);) {
        guint page = rfid_pages_first(rfid_write_next_pages(self, left));

        g_variant_builder_add(&order, "u", page);
        left &= ~RFID_PAGE(page);
    }
    return g_variant_builder_end(&order);
}

static void report_success(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    const RfidVerdict *verdict = &self->plan.verdict;
    g_auto(GVariantDict) result = G_VARIANT_DICT_INIT(NULL);

    g_variant_dict_insert_value(&result, "written", rfid_pages_to_variant(self->written));
    g_variant_dict_insert_value(&result, "planned", planned_order(self));
    g_variant_dict_insert_value(&result, "unverified", rfid_pages_to_variant(self->unverified));
    g_variant_dict_insert(&result, "dry-run", "b", rfid_call_flag(op->call, "dry-run"));
    g_variant_dict_insert(&result, "dangerous", "b", self->plan.dangerous);
    g_variant_dict_insert(&result, "permanent", "b", verdict->permanent);
    g_variant_dict_insert(&result, "locks-out", "b", rfid_pages_any(verdict->locks_out));
    if (self->remark)
        g_variant_dict_insert(&result, "warning", "s", self->remark);
    g_variant_dict_insert(&result, "summary", "s", verdict->summary->str);
    rfid_op_succeed(op, g_variant_new("(@a{sv})", g_variant_dict_end(&result)));
}

static void report_pages(RfidWrite *self)
{
    RfidOp *op = &self->tag_op.op;
    RfidPages written = self->written & ~self->unverified;
    RfidPages unknown = self->unknown | self->unverified;
    RfidPages unwritten = self->plan.pages & ~written & ~unknown;
    g_autofree char *written_text = rfid_pages_format(written);
    g_autofree char *unwritten_text = rfid_pages_format(unwritten);
    g_autofree char *unknown_text = rfid_pages_format(unknown);
    g_auto(GVariantDict) pages = G_VARIANT_DICT_INIT(NULL);

    g_variant_dict_insert_value(&pages, "written", rfid_pages_to_variant(written));
    g_variant_dict_insert_value(&pages, "unwritten", rfid_pages_to_variant(unwritten));
    g_variant_dict_insert_value(&pages, "unknown", rfid_pages_to_variant(unknown));
    rfid_call_write_failed(op->call, g_variant_dict_end(&pages));
    rfid_op_explain(op, "Written: %s. Not written: %s. Unknown: %s.", written_text, unwritten_text,
                    unknown_text);
}

static void ending(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    if (!op->error)
        return;

    rfid_write_explain_damage(self);
    if (self->if_interrupted && rfid_pages_any(self->sent))
        rfid_op_explain(op, "%s", self->if_interrupted);

    RfidError code = op->error->code;
    gboolean was_cut_off =
        code == RFID_ERROR_TAG_LOST || code == RFID_ERROR_READER_LOST || code == RFID_ERROR_TIMEOUT;
    if (self->is_committing || (was_cut_off && !rfid_call_flag(op->call, "dry-run")))
        report_pages(self);
    else if (code == RFID_ERROR_PROTECTED && self->plan.dangerous &&
             !rfid_call_flag(op->call, "force"))
        rfid_op_fail(op, RFID_ERROR_DANGEROUS,
                     "This changes the tag's configuration or password. That needs force, but "
                     "would also be refused with force. %s",
                     op->error->message);
}

static void check(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    GError *error = NULL;

    if ((self->make_plan && !self->make_plan(self, &error)) ||
        !rfid_write_plan_check(&self->plan, &self->tag_op.image, rfid_call_flag(op->call, "force"),
                               &error))
        rfid_op_take_error(op, error);
    else if (rfid_call_flag(op->call, "dry-run") || !rfid_pages_any(self->plan.pages))
        report_success(op);
    else
        rfid_write_commit(self, report_success);
}

/* This is the check before the first write, and shows that the settings were our tag's. */
static void confirm(RfidOp *op)
{
    ((RfidTagOp *)op)->unwanted = NULL;
    if (((RfidTagOp *)op)->driver->addresses_tags)
        check(op);
    else
        rfid_tag_op_confirm((RfidTagOp *)op, check);
}

static gboolean needs_old_data(const RfidWrite *self)
{
    return self->tag_op.driver->find_strays && !rfid_call_flag(self->tag_op.op.call, "dry-run");
}

/* One read is enough for a page that differs. Only a page that is to be skipped needs two. */
static void fetch_targets(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    self->tag_op.unwanted = self->plan.data;
    rfid_tag_op_fetch(&self->tag_op, needs_old_data(self) ? self->plan.pages : RFID_NO_PAGES,
                      confirm);
}

static RfidPages pages_to_judge_by(const RfidWrite *self)
{
    const RfidChip *chip = self->tag_op.image.chip;

    return chip->settings | (self->plan.pages & rfid_chip_dangerous_pages(chip));
}

static void settle(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;

    rfid_tag_op_settle(&self->tag_op,
                       self->plan.dangerous ? pages_to_judge_by(self) : RFID_NO_PAGES,
                       fetch_targets);
}

static void fetch_old_contents(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    const RfidImage *image = &self->tag_op.image;
    RfidPages pages = pages_to_judge_by(self);

    /* They can be restored after a stray write only if they are known. */
    if (needs_old_data(self))
        pages |= rfid_chip_dangerous_pages(image->chip);
    /* If the tag hides its configuration, only a read shows whether it protects a page. */
    if (image->chip->refuses_hidden_pages && rfid_pages_any(rfid_image_access(image).hidden))
        pages |= self->plan.pages;
    rfid_tag_op_fetch(&self->tag_op, pages, settle);
}

static void fetch_for_plan(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    RfidPages pages = self->pages_to_plan_by ? self->pages_to_plan_by(self) : RFID_NO_PAGES;

    if (rfid_pages_any(pages))
        rfid_tag_op_fetch(&self->tag_op, pages, fetch_for_plan);
    else
        fetch_old_contents(op);
}

static void fetch_settings(RfidOp *op)
{
    RfidTagOp *tag_op = (RfidTagOp *)op;

    rfid_tag_op_fetch(tag_op, tag_op->image.chip->settings, fetch_for_plan);
}

static void prove_type(RfidOp *op)
{
    if (((RfidWrite *)op)->plan.dangerous)
        rfid_tag_op_prove_type((RfidTagOp *)op, fetch_settings);
    else
        fetch_settings(op);
}

static void begin(RfidOp *op)
{
    RfidWrite *self = (RfidWrite *)op;
    const RfidChip *chip = self->tag_op.image.chip;

    self->plan.dangerous |= rfid_pages_any(self->plan.pages & rfid_chip_dangerous_pages(chip));
    rfid_tag_op_open(&self->tag_op, rfid_pages_any(self->plan.pages & chip->login_to_write),
                     prove_type);
}

static void finalize(RfidOp *op)
{
    rfid_write_plan_clear(&((RfidWrite *)op)->plan);
    rfid_strays_clear(&((RfidWrite *)op)->strays);
}

RfidWrite *rfid_write_new(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    static const RfidOpClass klass = {.size = sizeof(RfidWrite),
                                      .needs = RFID_CAN_WRITE,
                                      .verb = "write tags",
                                      .writes = TRUE,
                                      .begin = begin,
                                      .ending = ending,
                                      .finalize = finalize};

    return rfid_tag_op_new(&klass, call, reader, tag, error);
}

static gboolean take_data(RfidWrite *self, GError **error)
{
    g_autoptr(GVariant) array = NULL;
    guint first;
    gsize size;

    g_variant_get(self->tag_op.op.call->arguments, "(u@aya{sv})", &first, &array, NULL);

    const guint8 *data = g_variant_get_fixed_array(array, &size, 1);
    if (size % RFID_PAGE_SIZE)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "A page is 4 bytes, and %" G_GSIZE_FORMAT
                         " bytes are not a whole number of pages. Pad the data.",
                         size);
    if (!rfid_tag_op_check_range(&self->tag_op, first, size / RFID_PAGE_SIZE, error))
        return FALSE;
    self->plan.pages = rfid_pages_range(first, size / RFID_PAGE_SIZE);
    memcpy(self->plan.data[first], data, size);
    return TRUE;
}

RfidOp *rfid_op_write(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error)
{
    RfidWrite *self = rfid_write_new(call, reader, tag, error);

    if (self && !take_data(self, error))
        rfid_op_free((RfidOp *)g_steal_pointer(&self));
    return (RfidOp *)self;
}
