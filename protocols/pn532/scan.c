/* The PN532's scan: following the tag in the field, and finding out which chip a Type 2 tag has. */
#include "protocols/pn532/scan.h"

#include "protocols/tags/type2-models.h"

#define MISSES_TO_FORGET 3
/* Some resting tags answer only every other poll. */
#define POLLS_TO_SELECT_AGAIN 2
/* ISO 14443-4: "I did not get your last block". The card answers, and does nothing. */
#define R_NAK 0xB2

/* The questions that name a chip, in order. A weak field can lose the first. */
enum {
    PROBE_VERSION,
    PROBE_VERSION_AGAIN,
    PROBE_PAGE_16,
    PROBE_PAGE_41,
    PROBES_FAILED,
};

static void report(Pn532 *self)
{
    RfidDriver *driver = (RfidDriver *)self;

    self->misses = 0;
    rfid_driver_seen(driver, 0, &self->followed);
    rfid_driver_finish(driver, RFID_OK);
}

static void name_as(Pn532 *self, RfidType2ModelId model)
{
    rfid_type2_set_model(&self->followed, model);
    report(self);
}

static void send_probe(Pn532 *self);

/* If the tag has gone, its ID is still reported, and a later scan names the chip. */
static void on_selected_again(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;

    if (!rfid_tag_equal(&self->field.selected, &self->followed))
        report(self);
    else if (self->probe == PROBES_FAILED)
        name_as(self, RFID_TYPE2_ULTRALIGHT);
    else
        send_probe(self);
}

static void on_version(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;
    const guint8 *version = pn532_field_answer(&self->field, RFID_TYPE2_VERSION_SIZE);

    if (version) {
        name_as(self, rfid_type2_model_of_version(version));
        return;
    }
    self->probe++;
    pn532_field_select(&self->field, POLLS_TO_SELECT_AGAIN, on_selected_again);
}

/* A 16-page chip that ignores the high bits of an address shows page 0 as page 16. */
static void on_page(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;
    const guint8 *data = pn532_field_answer(&self->field, RFID_TYPE2_READ_SIZE);

    if (!data || rfid_type2_is_page_0(&self->followed, data)) {
        self->probe = PROBES_FAILED;
        pn532_field_select(&self->field, POLLS_TO_SELECT_AGAIN, on_selected_again);
    } else if (self->probe++ == PROBE_PAGE_41) {
        name_as(self, RFID_TYPE2_UNIDENTIFIED_LARGE);
    } else {
        send_probe(self);
    }
}

static void send_probe(Pn532 *self)
{
    if (self->probe < PROBE_PAGE_16)
        pn532_field_ask(&self->field, PN532_COMMAND(RFID_TYPE2_GET_VERSION), on_version);
    else
        pn532_field_ask(&self->field,
                        PN532_COMMAND(RFID_TYPE2_READ, self->probe == PROBE_PAGE_16 ? 16 : 41),
                        on_page);
}

static void on_poll(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;
    const RfidTag *found = &self->field.selected;

    if (!found->type) {
        if (++self->misses == MISSES_TO_FORGET)
            self->followed = (RfidTag){0};
        rfid_driver_missed(&link->driver, 0);
        rfid_driver_finish(&link->driver, RFID_OK);
        return;
    }

    /* A phone has a new UID each time that it is selected. It keeps the first while it stays. */
    gboolean is_same_phone = found->type == self->followed.type && rfid_tag_has_random_id(found) &&
                             rfid_tag_has_random_id(&self->followed);
    if (!is_same_phone && !rfid_tag_equal(found, &self->followed))
        self->followed = *found;
    self->probe = PROBE_VERSION;
    if (found->type == RFID_TAG_NTAG && !self->followed.page_count)
        send_probe(self);
    else
        report(self);
}

static void on_check(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;

    if (self->field.selected.type)
        on_poll(link);
    else
        pn532_field_select(&self->field, 1, on_poll);
}

/* A tag that can be asked whether it is still there keeps its power. A Classic card cannot be. */
void pn532_scan(Pn532 *self)
{
    Pn532Field *field = &self->field;

    if (field->selected.type == RFID_TAG_NTAG)
        pn532_field_ask(field, PN532_COMMAND(RFID_TYPE2_READ, 0), on_check);
    else if (field->selected.type == RFID_TAG_ISO14443_4)
        pn532_field_ask(field, PN532_COMMAND(R_NAK), on_check);
    else
        pn532_field_select(field, 1, on_poll);
}
