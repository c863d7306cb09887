/* The RWD QT, which serves one family of tags at a time and keeps its settings in an EEPROM. */
#include "protocols/rwd-qt/rwd-qt.h"

#include "common/error.h"
#include "protocols/rwd-qt/scan.h"
#include "protocols/rwd-qt/write.h"
#include "protocols/tags/hitag1.h"

/* After a longer silence we no longer know that the bridge is empty and the reader listening. */
#define STRAIGHT_AFTER RFID_MS(100)
#define TRIES_AFTER_RESTART 3
/* Without a command it goes to sleep for its polling delay, and its field is off meanwhile. */
#define TIME_TO_FALL_ASLEEP RFID_MS(150)

static void done(Rwd *self)
{
    rfid_driver_finish(&self->base, RFID_OK);
}

static void on_tag_status(Rwd *self)
{
    rfid_driver_finish(&self->base, rwd_tag_answered(self) ? RFID_OK : RFID_REFUSED);
}

/* Tag memory. */

/* A block command runs to the block's end. Page 1 may be reversed, so it goes alone. */
static guint span(const RfidTag *tag, guint first, guint count, gboolean writing)
{
    guint lowest = tag->type == RFID_TAG_HITAG1 ? RFID_HITAG1_FIRST_PUBLIC_PAGE : 2;

    if (tag->type == RFID_TAG_HITAG2 || first < lowest ||
        (writing && count < rwd_pages_to_end_of_block(first)))
        return 1;
    return MIN(count, rwd_pages_to_end_of_block(first));
}

static void on_pages(Rwd *self)
{
    RfidDriver *driver = &self->base;

    memcpy(driver->result.data, self->data, self->data_len);
    rfid_hitag_namer_take_read(&self->namer, &driver->request,
                               rwd_tag_answered(self) ? self->data : NULL);
    on_tag_status(self);
}

static void read_pages(Rwd *self)
{
    const RfidRequest *request = &self->base.request;

    if (request->count > 1)
        rwd_ask(self, (guint8[]){RWD_READ_BLOCK, request->first}, 2,
                rwd_pages_to_end_of_block(request->first) * RFID_PAGE_SIZE, on_pages);
    else
        rwd_read_page(self, request->first, on_pages);
}

/* "Tag OK" without "Rx OK" answers only a tag command. "No tag" is also the answer to "P" and "v".
 */
static void on_written(Rwd *self)
{
    self->base.result.was_understood =
        !self->base.out_of_step && (self->ack & (RWD_ACK_TAG_OK | RWD_ACK_RX_OK)) == RWD_ACK_TAG_OK;
    on_tag_status(self);
}

static void write_pages(Rwd *self)
{
    guint8 command[RWD_MAX_WRITE];

    rwd_ask(self, command, rwd_encode_write(&self->base.request, command), 0, on_written);
}

/* The reader addresses no tag, so selecting only checks. */
static void on_select_uid(Rwd *self)
{
    RfidDriver *driver = &self->base;
    const RfidTag *tag = &driver->request.tag;

    if (!rwd_tag_answered(self) || !(driver->visible & tag->type))
        rfid_driver_finish(driver, RFID_REFUSED);
    else if (memcmp(self->data, tag->id, RFID_UID_SIZE) != 0)
        rfid_driver_finish(driver, RFID_OTHER_TAG);
    else
        done(self);
}

/* The EEPROM. */

static gboolean eeprom_was_written(const Rwd *self)
{
    return !(self->ack & (RWD_ACK_EEPROM_ERROR | RWD_ACK_RS232_ERROR));
}

static void on_eeprom_byte(Rwd *self)
{
    const RfidRequest *request = &self->base.request;

    if (eeprom_was_written(self) && request->first == RFID_EEPROM_POLLING_DELAY)
        self->polling_delay_ms = rfid_eeprom_decode_polling_delay(request->data[0]);
    rfid_driver_finish(&self->base, eeprom_was_written(self) ? RFID_OK : RFID_REFUSED);
}

static void write_eeprom(Rwd *self)
{
    const RfidRequest *request = &self->base.request;

    if (request->first == RFID_EEPROM_POLLING_DELAY)
        self->polling_delay_ms =
            MAX(self->polling_delay_ms, rfid_eeprom_decode_polling_delay(request->data[0]));
    rwd_ask(self, (guint8[]){RWD_PROGRAM_EEPROM, request->first, request->data[0]}, 3, 0,
            on_eeprom_byte);
}

static char wanted_mode(const RfidRequest *request)
{
    if (request->kind == RWD_REQUEST_FACTORY_RESET ||
        request->tag.type & (RFID_TAG_HITAG1 | RFID_TAG_HITAG_S))
        return RWD_MODE_HITAG1;
    return request->tag.type & RFID_TAG_HITAG2 ? RWD_MODE_HITAG2 : RWD_MODE_READ_ONLY;
}

static void on_new_banner(Rwd *self)
{
    RfidDriver *driver = &self->base;

    if (driver->request.kind == RWD_REQUEST_SET_FAMILY &&
        self->mode == wanted_mode(&driver->request) && !self->notes->has_changed_family)
        driver->notes_changed = self->notes->has_changed_family = TRUE;
    if (driver->request.kind == RWD_REQUEST_FACTORY_RESET)
        self->polling_delay_ms = 0;
    rfid_driver_finish(driver,
                       self->mode == wanted_mode(&driver->request) ? RFID_OK : RFID_REFUSED);
}

static void on_family_set(Rwd *self)
{
    if (eeprom_was_written(self))
        rwd_ask_banner(self, 1, on_new_banner);
    else
        rfid_driver_finish(&self->base, RFID_REFUSED);
}

/* "v" writes the EEPROM, which would wear out in hours if it were sent for every poll. */
static void set_family(Rwd *self)
{
    /* Its argument is 1, 2 or 3 for the modes a, b and c. */
    guint8 argument = wanted_mode(&self->base.request) - RWD_MODE_HITAG2 + 1;

    rwd_ask(self, (guint8[]){RWD_READER_TYPE, argument}, 2, 0, on_family_set);
}

static void on_restarted(Rwd *self)
{
    rwd_ask_banner(self, TRIES_AFTER_RESTART, on_new_banner);
}

static void run_write(Rwd *self)
{
    switch (self->base.request.kind) {
    case RFID_REQUEST_WRITE:
        write_pages(self);
        break;
    case RWD_REQUEST_WRITE_EEPROM:
        write_eeprom(self);
        break;
    case RWD_REQUEST_SET_FAMILY:
        set_family(self);
        break;
    default:
        rwd_tell(self, (guint8[]){RWD_FACTORY_RESET, RWD_FACTORY_KEY_1, RWD_FACTORY_KEY_2}, 3,
                 on_restarted);
    }
}

static void on_listening(Rwd *self)
{
    if (self->base.out_of_step)
        rwd_ask_banner(self, 1, run_write);
    else
        run_write(self);
}

static void begin_write(Rwd *self)
{
    if (self->base.now - self->answered_at > STRAIGHT_AFTER)
        rwd_ask(self, (guint8[]){RWD_STATUS}, 1, 0, on_listening);
    else
        run_write(self);
}

static void run_request(Rwd *self)
{
    const RfidRequest *request = &self->base.request;

    switch (request->kind) {
    case RFID_REQUEST_FIELD:
        /* Only the EEPROM turns the field off, so disabling just ends the polls. */
        if (request->on)
            done(self);
        else
            rwd_ask(self, (guint8[]){RWD_STATUS}, 1, 0, done);
        break;
    case RFID_REQUEST_SCAN:
        rwd_scan(self);
        break;
    case RFID_REQUEST_SELECT:
        rwd_read_page(self, 0, on_select_uid);
        break;
    case RFID_REQUEST_READ:
        read_pages(self);
        break;
    case RFID_REQUEST_REPOWER:
        rwd_pause(self, TIME_TO_FALL_ASLEEP, done);
        break;
    case RWD_REQUEST_SET_FAMILY:
        self->base.result.count = self->last_read_only;
        if (self->mode == wanted_mode(request))
            done(self);
        else
            begin_write(self);
        break;
    case RFID_REQUEST_WRITE:
    case RWD_REQUEST_WRITE_EEPROM:
    case RWD_REQUEST_FACTORY_RESET:
        begin_write(self);
        break;
    default:
        rfid_driver_finish(&self->base, RFID_REFUSED);
    }
}

static void on_request(RfidDriver *driver)
{
    Rwd *self = (Rwd *)driver;

    self->notes = rfid_driver_notes(driver);
    if (self->mode)
        rwd_update_visible(self);
    if (driver->request.kind == RFID_REQUEST_IDENTIFY) {
        self->polling_delay_ms = rfid_eeprom_polling_delay_ms(&self->notes->eeprom);
        driver->result.may_be_slow = driver->request.patient;
        rwd_ask_banner(self, 1, done);
    } else if (driver->request.kind == RFID_REQUEST_FINISH) {
        done(self);
    } else if (driver->out_of_step ||
               (self->may_be_behind && driver->request.kind == RFID_REQUEST_SELECT)) {
        /* Polls are all alike, so replies can run one behind unnoticed. Pages must not. */
        rwd_ask_banner(self, 1, run_request);
    } else {
        run_request(self);
    }
}

static gboolean check_types(RfidTagTypes types, GError **error)
{
    static const RfidTagTypes families[] = {RFID_TAG_HITAG1 | RFID_TAG_HITAG_S, RFID_TAG_HITAG2,
                                            RFID_TAG_EM4100 | RFID_TAG_MCRF200};
    g_autoptr(GString) choices = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(families); i++) {
        g_autofree char *names = rfid_tag_types_format(families[i]);

        if (!(types & ~families[i]))
            return TRUE;
        g_string_append_printf(choices, "%s%s", choices->len ? "; " : "", names);
    }
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The RWD QT supports one family of tags at a time. Choose types from one of "
                     "these families: %s.",
                     choices->str);
}

/* By its banner, or by its answer to a command that missed a part of its window. */
static gboolean recognizes(const guint8 *bytes, gsize len)
{
    const guint8 rs232_error = 0xC8;

    return memmem(bytes, len, " IDE ", strlen(" IDE ")) || (len == 1 && bytes[0] == rs232_error);
}

static void forget_settings(RfidNotes *notes)
{
    rwd_notes(notes)->eeprom = (RfidEeprom){0};
}

static RfidByteOrders *byte_orders(RfidNotes *notes)
{
    return &rwd_notes(notes)->orders;
}

const RfidDriverClass rfid_driver_rwd_qt = {
    .name = "rwd-qt",
    .title = "RWD QT",
    .silence_hint = "The reader uses its CTS line to signal when it can take a command: connect "
                    "CTS, and use an adapter with hardware flow control (FTDI, CP210x or PL2303; "
                    "not CDC ACM, nor a CH340 on a kernel from before 2025). Check its power too.",
    .size = sizeof(Rwd),
    .baud = 9600,
    .capabilities = RFID_CAN_PRESENCE | RFID_CAN_READ | RFID_CAN_WRITE | RFID_CAN_CONFIGURE |
                    RFID_CAN_ALLOW_LIST | RFID_CAN_FACTORY_RESET,
    .types =
        RFID_TAG_EM4100 | RFID_TAG_HITAG1 | RFID_TAG_HITAG2 | RFID_TAG_HITAG_S | RFID_TAG_MCRF200,
    .notes = &rwd_notes_class,
    .probe = RFID_PROBE_ASK,
    .confirm = 2,
    .scan_period_ms = 50, /* With no polling delay, its window would not slow us */
    .request = on_request,
    .byte = rwd_link_byte,
    .timeout = rwd_link_timeout,
    .check_types = check_types,
    .recognizes = recognizes,
    .span = span,
    .find_strays = rwd_find_strays,
    .forget_settings = forget_settings,
    .byte_orders = byte_orders,
};
