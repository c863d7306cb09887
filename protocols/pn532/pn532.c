/* The driver for NXP's PN532 on a UART: 13.56 MHz cards, and the memory of Type 2 tags. */
#include "protocols/pn532/scan.h"
#include "protocols/tags/type2-models.h"

/* With the status and a CRC, this many pages fit in a frame of normal length. */
#define MOST_FAST_PAGES 60
#define PACK_SIZE 2
#define POLLS_TO_SELECT 2

static guint span(const RfidTag *tag, guint first, guint count, gboolean writing)
{
    if (writing)
        return 1;
    return MIN(count, rfid_type2_model(tag)->config ? MOST_FAST_PAGES
                                                    : RFID_TYPE2_READ_SIZE / RFID_PAGE_SIZE);
}

static void succeed(Pn532Link *link)
{
    rfid_driver_finish(&link->driver, RFID_OK);
}

static gboolean reads_fast(const RfidRequest *request)
{
    return request->count > 1 && rfid_type2_model(&request->tag)->config;
}

/* At the first page that it does not show, a tag's READ goes on with page 0 and reports no error.
 */
static gboolean has_wrapped(const RfidRequest *request, const guint8 *data)
{
    for (gsize i = 1; i < request->count && !reads_fast(request); i++)
        if (rfid_type2_is_page_0(&request->tag, data + i * RFID_PAGE_SIZE))
            return TRUE;
    return FALSE;
}

static void on_read(Pn532Link *link)
{
    RfidDriver *driver = &link->driver;
    const RfidRequest *request = &driver->request;
    Pn532Field *field = (Pn532Field *)link;
    gsize size = (gsize)request->count * RFID_PAGE_SIZE;
    const guint8 *data =
        pn532_field_answer(field, reads_fast(request) ? size : RFID_TYPE2_READ_SIZE);

    if (!data || has_wrapped(request, data)) {
        pn532_field_forget(field);
        rfid_driver_finish(driver, RFID_REFUSED);
        return;
    }
    memcpy(driver->result.data, data, size);
    succeed(link);
}

static void on_write(Pn532Link *link)
{
    rfid_driver_finish(&link->driver, ((Pn532Field *)link)->selected.type ? RFID_OK : RFID_REFUSED);
}

static void on_login(Pn532Link *link)
{
    Pn532Field *field = (Pn532Field *)link;
    gboolean is_in = pn532_field_answer(field, PACK_SIZE) != NULL;

    if (!is_in)
        pn532_field_forget(field);
    rfid_driver_finish(&link->driver, is_in ? RFID_OK : RFID_REFUSED);
}

/* The outcome of a request whose tag is not the one in the field. */
static RfidOutcome outcome_without_tag(const Pn532 *self, guint kind)
{
    gboolean is_other = kind == RFID_REQUEST_SELECT && self->field.selected.type;

    return is_other || kind == RFID_REQUEST_LOGIN ? RFID_OTHER_TAG : RFID_REFUSED;
}

static void ask_tag(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;
    Pn532Field *field = &self->field;
    const RfidRequest *request = &link->driver.request;
    const guint8 *data = request->data;
    guint8 first = request->first;

    if (!rfid_tag_equal(&field->selected, &request->tag)) {
        rfid_driver_finish(&link->driver, outcome_without_tag(self, request->kind));
    } else if (request->kind == RFID_REQUEST_READ && reads_fast(request)) {
        pn532_field_ask(
            field, PN532_COMMAND(RFID_TYPE2_FAST_READ, first, first + request->count - 1), on_read);
    } else if (request->kind == RFID_REQUEST_READ) {
        pn532_field_ask(field, PN532_COMMAND(RFID_TYPE2_READ, first), on_read);
    } else if (request->kind == RFID_REQUEST_WRITE) {
        pn532_field_ask(field,
                        PN532_COMMAND(RFID_TYPE2_WRITE, first, data[0], data[1], data[2], data[3]),
                        on_write);
    } else if (request->kind == RFID_REQUEST_LOGIN) {
        self->is_logged_in = TRUE;
        pn532_field_ask(field,
                        PN532_COMMAND(RFID_TYPE2_PWD_AUTH, data[0], data[1], data[2], data[3]),
                        on_login);
    } else {
        succeed(link);
    }
}

/* A tag takes a password only once after it is selected, and a new password only after that. */
static void select_and_ask(Pn532 *self)
{
    const RfidRequest *request = &self->field.link.driver.request;

    if (request->kind != RFID_REQUEST_LOGIN && rfid_tag_equal(&self->field.selected, &request->tag))
        ask_tag(&self->field.link);
    else
        pn532_field_select(&self->field, POLLS_TO_SELECT, ask_tag);
}

static void serve(Pn532Link *link)
{
    Pn532 *self = (Pn532 *)link;
    const RfidRequest *request = &link->driver.request;

    if (request->kind == RFID_REQUEST_IDENTIFY)
        succeed(link);
    else if (request->kind == RFID_REQUEST_FIELD)
        pn532_field_switch(&self->field, request->on, succeed);
    else if (request->kind == RFID_REQUEST_SCAN)
        pn532_scan(self);
    else
        select_and_ask(self);
}

static void on_request(RfidDriver *driver)
{
    Pn532 *self = (Pn532 *)driver;
    Pn532Link *link = &self->field.link;
    guint kind = driver->request.kind;

    if (kind == RFID_REQUEST_FINISH || kind == RFID_REQUEST_REPOWER) {
        /* The next request then switches the field off, which also ends a login. */
        if (self->is_logged_in || kind == RFID_REQUEST_REPOWER)
            pn532_field_forget(&self->field);
        self->is_logged_in = FALSE;
        succeed(link);
    } else if (link->is_ready && !driver->out_of_step) {
        serve(link);
    } else {
        pn532_field_forget(&self->field);
        pn532_link_open(link, serve);
    }
}

static void park(RfidDriver *driver)
{
    Pn532 *self = (Pn532 *)driver;

    if (!self->field.link.is_ready)
        return;
    if (driver->busy)
        pn532_frame_append_ack(driver->output);
    pn532_field_switch(&self->field, FALSE, succeed);
}

const RfidDriverClass rfid_driver_pn532 = {
    .name = "pn532",
    .title = "PN532",
    .silence_hint =
        "Check the power, that RX and TX are crossed, and that the board's switches are "
        "set to HSU (UART).",
    .size = sizeof(Pn532),
    .baud = PN532_BAUD,
    .capabilities =
        RFID_CAN_PRESENCE | RFID_CAN_READ | RFID_CAN_WRITE | RFID_CAN_LOGIN | RFID_CAN_FIELD_OFF,
    .types = RFID_TAG_NTAG | RFID_TAG_MIFARE_CLASSIC | RFID_TAG_ISO14443_4,
    .probe = RFID_PROBE_ASK,
    .confirm = 1,
    .scan_period_ms = 50,
    .held_period_ms = 100,
    .checksummed = TRUE,
    .addresses_tags = TRUE,
    .request = on_request,
    .byte = pn532_link_byte,
    .timeout = pn532_link_timeout,
    .span = span,
    .park = park,
};
