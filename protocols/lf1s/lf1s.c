/* The OEM-LF1S: a polled reader of EM4100, Hitag S and Hitag 1, with checksummed frames. */
#include "protocols/lf1s/scan.h"
#include "protocols/tags/hitag1.h"

enum {
    ONLY_PAGE_1 = 0x01, /* As from rfid_hitag_s_added_locks() */
    LONGEST_SIGNAL_MS = 255
};

/* Every station of a line answers a frame to station 0. */
#define OTHER_REPLIES_TIME RFID_MS(200)
#define TIMES_TO_DOUBT_VERSION 3

static gboolean is_hitag_s(const Lf1s *self)
{
    return self->base.request.tag.type == RFID_TAG_HITAG_S;
}

static void on_status(Lf1s *self, const guint8 *reply)
{
    rfid_driver_finish(&self->base, reply ? RFID_OK : RFID_REFUSED);
}

static void on_done(Lf1s *self, const guint8 *unused)
{
    rfid_driver_finish(&self->base, RFID_OK);
}

/* Identifying. The version request holds the RWD QT's "program EEPROM", so it waits for proof. */

static void on_version(Lf1s *self, const guint8 *version)
{
    gboolean fits_request = self->reply_size == 0 || self->reply_size == RFID_UID_SIZE;

    /* Where the proof was the late reply to an earlier try, this is the reply to the last. */
    if (fits_request && self->asked_again++ < TIMES_TO_DOUBT_VERSION) {
        lf1s_ask(self, LF1S_VERSION, NULL, 0, LF1S_ANY_SIZE, on_version);
        return;
    }
    if (version) {
        self->version_len = self->reply_size;
        memcpy(self->version, version, self->version_len);
    }
    rfid_driver_set_firmware(&self->base, self->version, self->version_len);
    self->inherited = TRUE;
    rfid_driver_finish(&self->base, RFID_OK);
}

static void on_proof(Lf1s *self, const guint8 *reply)
{
    self->version_len = 0;
    self->asked_again = 0;
    lf1s_ask(self, LF1S_VERSION, NULL, 0, LF1S_ANY_SIZE, on_version);
}

static void ask_own_station(Lf1s *self, const guint8 *unused)
{
    self->station = self->base.settings.station;
    lf1s_ask(self, LF1S_S_REQUEST, NULL, 0, RFID_UID_SIZE, on_proof);
}

static void on_any_station(Lf1s *self, const guint8 *reply)
{
    lf1s_pause(self, OTHER_REPLIES_TIME, ask_own_station);
}

static void identify(Lf1s *self)
{
    self->station = 0;
    if (!self->base.request.vouched && lf1s_station_is_risky(self->base.settings.station))
        lf1s_ask(self, LF1S_S_REQUEST, NULL, 0, RFID_UID_SIZE, on_any_station);
    else
        ask_own_station(self, NULL);
}

/* Selecting. */

static gboolean is_addressed(const Lf1s *self, const guint8 *uid)
{
    return memcmp(uid, self->base.request.tag.id, RFID_UID_SIZE) == 0;
}

static void on_selected(Lf1s *self, const guint8 *config)
{
    self->base.result.has_config = config != NULL;
    if (config)
        memcpy(self->base.result.data, config, RFID_PAGE_SIZE);
    on_status(self, config);
}

static void on_select_request(Lf1s *self, const guint8 *uid)
{
    if (uid && !is_addressed(self, uid)) {
        rfid_driver_finish(&self->base, RFID_OTHER_TAG);
        return;
    }
    /* A tag that ignores the request may still answer to its UID. */
    lf1s_select(self, &self->base.request.tag, on_selected);
}

static void on_select_uid(Lf1s *self, const guint8 *uid)
{
    if (uid)
        rfid_driver_finish(&self->base, is_addressed(self, uid) ? RFID_OK : RFID_OTHER_TAG);
    else
        lf1s_ask(self, is_hitag_s(self) ? LF1S_S_REQUEST : LF1S_1_REQUEST, NULL, 0, RFID_UID_SIZE,
                 on_select_request);
}

static void select_tag(Lf1s *self)
{
    if (self->selected && rfid_tag_equal(&self->hitag, &self->base.request.tag))
        lf1s_read_uid(self, self->hitag.type, on_select_uid);
    else
        on_select_uid(self, NULL);
}

static void on_halted(Lf1s *self, const guint8 *reply)
{
    if (reply)
        self->selected = FALSE;
    on_status(self, reply);
}

/* Memory. The manual gives block commands for the Hitag 1 alone. */

static guint span(const RfidTag *tag, guint first, guint count, gboolean writing)
{
    guint in_block = MIN(count, RFID_BLOCK_PAGES - first % RFID_BLOCK_PAGES);

    if (tag->type != RFID_TAG_HITAG1 || first < RFID_HITAG1_FIRST_PUBLIC_PAGE)
        return 1;
    return writing && in_block < RFID_BLOCK_PAGES ? 1 : in_block;
}

static void on_pages(Lf1s *self, const guint8 *data)
{
    const RfidRequest *request = &self->base.request;
    guint skipped = request->count > 1 ? request->first % RFID_BLOCK_PAGES : 0;

    rfid_hitag_namer_take_read(&self->namer, request, data);
    if (data)
        memcpy(self->base.result.data, data + skipped * RFID_PAGE_SIZE,
               request->count * RFID_PAGE_SIZE);
    on_status(self, data);
}

static void read_pages(Lf1s *self)
{
    const RfidRequest *request = &self->base.request;

    if (request->count > 1)
        lf1s_ask(self, LF1S_1_READ_BLOCK, (guint8[]){request->first / RFID_BLOCK_PAGES}, 1,
                 RFID_BLOCK_PAGES * RFID_PAGE_SIZE, on_pages);
    else
        lf1s_ask(self, is_hitag_s(self) ? LF1S_S_READ_PAGE : LF1S_1_READ_PAGE,
                 (guint8[]){request->first}, 1, RFID_PAGE_SIZE, on_pages);
}

static void on_written(Lf1s *self, const guint8 *reply);

static void write_pages(Lf1s *self)
{
    const RfidRequest *request = &self->base.request;
    guint8 data[1 + RFID_BLOCK_PAGES * RFID_PAGE_SIZE] = {request->first};
    guint8 command = is_hitag_s(self) ? LF1S_S_WRITE_PAGE : LF1S_1_WRITE_PAGE;
    guint size = request->count * RFID_PAGE_SIZE;

    if (request->count > 1) {
        command = LF1S_1_WRITE_BLOCK;
        data[0] = request->first / RFID_BLOCK_PAGES;
    }
    memcpy(data + 1, request->data, size);
    lf1s_ask(self, command, data, 1 + size, 0, on_written);
}

static void on_locked(Lf1s *self, const guint8 *reply);

/* Page 1 itself is locked last, as that makes the other locks permanent. */
static void lock_next_group(Lf1s *self)
{
    guint group = g_bit_storage(self->locks_left) - 1;
    self->locks_left &= ~(1U << group);
    lf1s_ask(self, LF1S_S_LOCK, (guint8[]){group + 1}, 1, 0, on_locked);
}

static void on_locked(Lf1s *self, const guint8 *reply)
{
    if (reply && self->locks_left)
        lock_next_group(self);
    else
        on_status(self, reply);
}

/* The manual does not say that page 1 can be written. The reader has its own command for locks. */
static void on_written(Lf1s *self, const guint8 *reply)
{
    if (reply || !self->locks_left) {
        on_status(self, reply);
        return;
    }
    self->base.result.remark = "The reader refused to write page 1, so its lock command was used. "
                               "This reader may be unable to unlock the pages again.";
    lock_next_group(self);
}

static void write_or_lock(Lf1s *self)
{
    const RfidRequest *request = &self->base.request;
    gboolean is_config =
        is_hitag_s(self) && request->first == RFID_HITAG_CONFIG_PAGE && request->has_old;

    self->locks_left = is_config ? rfid_hitag_s_added_locks(request->old, request->data) : 0;
    if (self->locks_left == ONLY_PAGE_1)
        lock_next_group(self);
    else
        write_pages(self);
}

/* The reader itself. */

static void signal_user(Lf1s *self)
{
    const RfidRequest *request = &self->base.request;
    guint8 ms = MIN(request->count, LONGEST_SIGNAL_MS);

    self->base.result.count = ms;
    if (request->kind == RFID_REQUEST_BEEP)
        lf1s_ask(self, LF1S_BUZZER, &ms, 1, 0, on_status);
    else
        lf1s_ask(self, LF1S_LED, (guint8[]){request->first, ms}, 2, 0, on_status);
}

static void on_field(Lf1s *self, const guint8 *reply)
{
    if (reply && self->base.request.on)
        self->antenna_off = FALSE;
    on_status(self, reply);
}

static void run_request(Lf1s *self, const guint8 *unused)
{
    const RfidRequest *request = &self->base.request;

    switch (request->kind) {
    case RFID_REQUEST_FIELD:
        self->antenna_off = TRUE;
        lf1s_ask(self, LF1S_ANTENNA, (guint8[]){request->on}, 1, 0, on_field);
        break;
    case RFID_REQUEST_SCAN:
        lf1s_scan(self);
        break;
    case RFID_REQUEST_SELECT:
        select_tag(self);
        break;
    case RFID_REQUEST_READ:
        read_pages(self);
        break;
    case RFID_REQUEST_WRITE:
        write_or_lock(self);
        break;
    case RFID_REQUEST_REPOWER:
        lf1s_break_field(self, on_done);
        break;
    case RFID_REQUEST_HALT:
        lf1s_ask(self, is_hitag_s(self) ? LF1S_S_QUIET : LF1S_1_HALT, NULL, 0, 0, on_halted);
        break;
    case RFID_REQUEST_BEEP:
    case RFID_REQUEST_FLASH:
        signal_user(self);
        break;
    default:
        rfid_driver_finish(&self->base, RFID_REFUSED);
    }
}

static void on_request(RfidDriver *driver)
{
    Lf1s *self = (Lf1s *)driver;

    if (driver->request.kind == RFID_REQUEST_IDENTIFY)
        identify(self);
    else if (driver->request.kind == RFID_REQUEST_FINISH)
        rfid_driver_finish(driver, RFID_OK);
    else if (driver->out_of_step)
        lf1s_get_in_step(self, run_request);
    else
        run_request(self, NULL);
}

static void park(RfidDriver *driver)
{
    Lf1s *self = (Lf1s *)driver;

    if (self->antenna_off)
        lf1s_ask(self, LF1S_ANTENNA, (guint8[]){TRUE}, 1, 0, NULL);
}

/* By the marks and the length of a reply, which may be late or from another station. */
static gboolean recognizes(const guint8 *bytes, gsize len)
{
    const gsize framing = 5;

    return len > framing && bytes[0] == 0xAA && bytes[2] + framing <= len &&
           bytes[bytes[2] + framing - 1] == 0xBB;
}

const RfidDriverClass rfid_driver_lf1s = {
    .name = "lf1s",
    .title = "OEM-LF1S",
    .silence_hint = "Check its power, that RX and TX are crossed, and its Station number.",
    .size = sizeof(Lf1s),
    .baud = 9600,
    .capabilities = RFID_CAN_PRESENCE | RFID_CAN_READ | RFID_CAN_WRITE | RFID_CAN_HALT |
                    RFID_CAN_BEEP | RFID_CAN_LED | RFID_CAN_FIELD_OFF,
    .types = RFID_TAG_EM4100 | RFID_TAG_HITAG_S | RFID_TAG_HITAG1,
    .probe = RFID_PROBE_ASK,
    .confirm = 1,
    .channels = 2,
    .scan_period_ms = 10, /* Less than one exchange, so it polls back to back */
    .checksummed = TRUE,
    .addresses_tags = TRUE,
    .may_not_unlock = RFID_TAG_HITAG_S,
    .has_stations = TRUE,
    .request = on_request,
    .byte = lf1s_link_byte,
    .timeout = lf1s_link_timeout,
    .recognizes = recognizes,
    .span = span,
    .last_byte = lf1s_link_last_byte,
    .park = park,
};
