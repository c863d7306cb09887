/* The TagTracer Multi, which streams tag lines until a character stops it for commands. */
#include "common/hex.h"
#include "protocols/tags/em4x50.h"
#include "protocols/tagtracer/link.h"

/* It is silent without a tag, and just as silent when it is dead. */
#define CHECK_PERIOD RFID_MS(3000)
#define MISSES_UNTIL_CHECK 2
/* Added to the first wait after auto mode was entered. */
#define RESTART_TIME RFID_MS(60)

static void select_by_listening(TagTracer *self);

static void on_status(TagTracer *self, const TagTracerLine *line)
{
    rfid_driver_finish(&self->base, line->kind == TAGTRACER_NO ? RFID_REFUSED : RFID_OK);
}

/* Scanning. */

static void on_scan_line(TagTracer *self, const TagTracerLine *line)
{
    if (line) {
        self->heard_since_check = TRUE;
        self->answered_at = self->base.now;
        rfid_stream_seen(&self->stream, &self->base, &line->tag);
    } else if (self->base.out_of_step) {
        rfid_driver_finish(&self->base, RFID_OK);
    } else {
        rfid_stream_missed(&self->stream, &self->base);
    }
}

static void listen_for_tag(TagTracer *self, const TagTracerLine *unused)
{
    RfidDriver *driver = &self->base;

    tagtracer_stream(self);
    rfid_stream_listen(&self->stream, driver, RFID_STREAM_SLOWEST_MS);
    if (driver->now - self->streaming_since < RESTART_TIME)
        driver->deadline += RESTART_TIME;
    tagtracer_listen(self, on_scan_line);
}

static void scan(TagTracer *self)
{
    /* Before silence counts as a tag's leaving, the reader has to show that it is alive. */
    gboolean fell_silent = self->heard_since_check && self->stream.misses >= MISSES_UNTIL_CHECK;

    if (self->base.out_of_step || fell_silent ||
        self->base.now - self->answered_at >= CHECK_PERIOD) {
        self->heard_since_check = FALSE;
        tagtracer_enter_command_mode(self, listen_for_tag);
    } else {
        listen_for_tag(self, NULL);
    }
}

/* Resetting, which is also the only logout. */

static void on_reset(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    rfid_driver_set_firmware(driver, (const guint8 *)line->banner, strlen(line->banner));
    self->streaming = TRUE;
    self->streaming_since = driver->now;
    self->logged_in = self->login_is_spent = FALSE;
    memset(self->password, 0, sizeof self->password);
    self->stream.last_time = 0;
    if (driver->request.kind == RFID_REQUEST_SCAN)
        listen_for_tag(self, NULL);
    else if (driver->request.kind == RFID_REQUEST_SELECT)
        select_by_listening(self);
    else
        rfid_driver_finish(driver, RFID_OK);
}

static void reset(TagTracer *self, const TagTracerLine *unused)
{
    self->identified = TRUE;
    tagtracer_ask(self, TAGTRACER_RESET, TAGTRACER_BANNER, on_reset);
}

static void resume_streaming(TagTracer *self, const TagTracerLine *unused)
{
    tagtracer_stream(self);
    self->stream.last_time = 0;
    rfid_driver_finish(&self->base, RFID_OK);
}

/* Tag commands. */

static void send_login(TagTracer *self, TagTracerThen then)
{
    g_autofree char *digits = rfid_hex_format(self->password, RFID_PAGE_SIZE);
    g_autofree char *command = g_strconcat(TAGTRACER_LOGIN, digits, NULL);

    self->logged_in = TRUE;
    self->login_in_doubt = FALSE;
    tagtracer_ask(self, command, TAGTRACER_LOGGED_IN, then);
}

static void send_read(TagTracer *self, guint page, TagTracerThen then)
{
    g_autofree char *command = g_strdup_printf(TAGTRACER_READ "%02X", page);

    tagtracer_ask(self, command, TAGTRACER_DATA, then);
}

static void send_write(TagTracer *self)
{
    const RfidRequest *request = &self->base.request;
    g_autofree char *digits = rfid_hex_format(request->data, RFID_PAGE_SIZE);
    g_autofree char *command = g_strdup_printf(TAGTRACER_WRITE "%02X%s", request->first, digits);

    tagtracer_ask(self, command, TAGTRACER_WRITTEN, on_status);
}

static guint id_page(const RfidTag *tag)
{
    return tag->type == RFID_TAG_EM4X50 ? RFID_EM4X50_SERIAL_WORD : 0;
}

static void on_page(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;
    const RfidRequest *request = &driver->request;
    gboolean ours = line->kind == TAGTRACER_DATA && line->tag.type == request->tag.type;

    memcpy(driver->result.data, line->tag.id, RFID_PAGE_SIZE);
    /* A page may hold the ID, but a reader that has restarted sends that line unasked. */
    if (rfid_tag_equal(&line->tag, &request->tag) && request->first != id_page(&request->tag))
        tagtracer_ask(self, TAGTRACER_VERSION, TAGTRACER_BANNER, on_status);
    else
        rfid_driver_finish(driver, ours ? RFID_OK : RFID_REFUSED);
}

/*
 * Selecting. The reader addresses no tag, so this only checks. Reading the serial number is the
 * quick way; where that is hidden or needs a login, auto mode has to show the tag.
 */

static void on_selected(TagTracer *self, const TagTracerLine *unused)
{
    rfid_driver_finish(&self->base, RFID_OK);
}

static void restore_login(TagTracer *self, const TagTracerLine *unused)
{
    /* Nothing says that a login outlives auto mode. */
    if (self->logged_in)
        send_login(self, on_selected);
    else
        on_selected(self, NULL);
}

static void on_select_line(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    if (!line) {
        rfid_driver_finish(driver, RFID_REFUSED);
    } else if (rfid_tag_equal(&line->tag, &driver->request.tag)) {
        tagtracer_enter_command_mode(self, restore_login);
    } else if (rfid_tag_equal(&line->tag, &self->stranger)) {
        rfid_driver_finish(driver, RFID_OTHER_TAG);
    } else {
        self->stranger = line->tag;
        tagtracer_listen(self, on_select_line);
    }
}

static void select_by_listening(TagTracer *self)
{
    self->stranger = (RfidTag){0};
    tagtracer_stream(self);
    rfid_driver_wait(&self->base,
                     RESTART_TIME + 2 * rfid_stream_window(&self->stream, RFID_STREAM_SLOWEST_MS));
    tagtracer_listen(self, on_select_line);
}

static void on_serial_number(TagTracer *self, const TagTracerLine *line)
{
    if (line->kind != TAGTRACER_DATA || !rfid_tag_equal(&line->tag, &self->base.request.tag))
        select_by_listening(self);
    else if (self->login_in_doubt)
        restore_login(self, NULL);
    else
        on_selected(self, NULL);
}

static void run_command(TagTracer *self, const TagTracerLine *unused)
{
    const RfidRequest *request = &self->base.request;

    switch (request->kind) {
    case RFID_REQUEST_FIELD:
        tagtracer_ask(self, TAGTRACER_POWER_SAVE, TAGTRACER_FIELD_OFF, on_status);
        break;
    case RFID_REQUEST_SELECT:
        send_read(self, id_page(&request->tag), on_serial_number);
        break;
    case RFID_REQUEST_LOGIN:
        memcpy(self->password, request->data, RFID_PAGE_SIZE);
        send_login(self, on_status);
        break;
    case RFID_REQUEST_READ:
        send_read(self, request->first, on_page);
        break;
    case RFID_REQUEST_WRITE:
        send_write(self);
        break;
    default:
        rfid_driver_finish(&self->base, RFID_REFUSED);
    }
}

static void on_request(RfidDriver *driver)
{
    TagTracer *self = (TagTracer *)driver;
    RfidRequestKind kind = driver->request.kind;
    gboolean wants_stream = kind == RFID_REQUEST_SCAN || kind == RFID_REQUEST_FINISH ||
                            (kind == RFID_REQUEST_FIELD && driver->request.on);

    if (kind == RFID_REQUEST_FIELD)
        self->stream.misses = 0;
    if (wants_stream)
        self->login_is_spent = self->logged_in;

    self->login_in_doubt |= self->logged_in && driver->out_of_step;

    /* It may be found in either mode, in mid-command, or with someone else's login. */
    driver->out_of_step |= kind == RFID_REQUEST_IDENTIFY;
    if (kind == RFID_REQUEST_IDENTIFY || kind == RFID_REQUEST_RESET ||
        (self->login_is_spent && (wants_stream || kind == RFID_REQUEST_SELECT)))
        tagtracer_enter_command_mode(self, reset);
    else if (kind == RFID_REQUEST_SCAN)
        scan(self);
    else if (!wants_stream)
        tagtracer_enter_command_mode(self, run_command);
    else if (driver->out_of_step)
        tagtracer_enter_command_mode(self, resume_streaming);
    else
        resume_streaming(self, NULL);
}

static void park(RfidDriver *driver)
{
    TagTracer *self = (TagTracer *)driver;
    gboolean is_restarting = self->phase == TAGTRACER_AWAITING && self->then == on_reset;

    if (!self->identified || self->streaming || is_restarting)
        return;
    /* "C" is a hex digit, and would complete a write that lost one on the way. */
    if (self->expected == TAGTRACER_WRITTEN && (driver->busy || driver->out_of_step))
        rfid_driver_send(driver, TAGTRACER_WAKE, 1);
    rfid_driver_send(driver, self->logged_in ? TAGTRACER_RESET : TAGTRACER_AUTO_MODE, 1);
}

const RfidDriverClass rfid_driver_tagtracer = {
    .name = "tagtracer",
    .title = "TagTracer Multi",
    .silence_hint = "Check its power, and that RX and TX are crossed.",
    .size = sizeof(TagTracer),
    .baud = 9600,
    .capabilities = RFID_CAN_PRESENCE | RFID_CAN_READ | RFID_CAN_WRITE | RFID_CAN_LOGIN |
                    RFID_CAN_FIELD_OFF | RFID_CAN_RESET,
    .types = RFID_TAG_EM4100 | RFID_TAG_EM4X50 | RFID_TAG_HITAG1 | RFID_TAG_HITAG2,
    .probe = RFID_PROBE_ASK,
    .confirm = 2,
    .switches = (const char *const[]){TAGTRACER_MIRROR_KEY, NULL},
    .request = on_request,
    .byte = tagtracer_link_byte,
    .timeout = tagtracer_link_timeout,
    .recognizes = tagtracer_recognizes,
    .park = park,
};
