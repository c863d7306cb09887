/* The TagTracer Multi, which streams tag lines until a character stops it for commands. */
#include "common/hex.h"
#include "protocols/tags/em4x50.h"
#include "protocols/tagtracer/scan.h"
#include "protocols/tagtracer/write.h"

#define MOST_LISTENS 3
#define KEY_PREFIX "TagTracer"

static void select_by_listening(TagTracer *self);

static void on_status(TagTracer *self, const TagTracerLine *line)
{
    rfid_driver_finish(&self->base, line->kind == TAGTRACER_NO ? RFID_REFUSED : RFID_OK);
}

/* Resetting, which is also the only logout. */

static void on_reset(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    rfid_driver_set_firmware(driver, (const guint8 *)line->banner, strlen(line->banner));
    self->streaming = TRUE;
    self->sightings.streaming_since = driver->now;
    self->logged_in = self->login_is_spent = FALSE;
    memset(self->password, 0, sizeof self->password);
    if (driver->request.kind == RFID_REQUEST_SCAN)
        tagtracer_listen_for_tag(self, NULL);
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

static void send_write(TagTracer *self)
{
    g_autofree char *command = tagtracer_encode_write(&self->base.request);

    tagtracer_ask(self, command, TAGTRACER_WRITTEN, on_status);
}

static gboolean is_addressed(const TagTracer *self, const RfidTag *tag)
{
    RfidTag addressed = tagtracer_tag_as_sent(&self->base.request.tag);

    return rfid_tag_equal(tag, &addressed);
}

static gboolean is_of_addressed_type(const TagTracer *self, const RfidTag *tag)
{
    return tag->type == tagtracer_tag_as_sent(&self->base.request.tag).type;
}

static guint id_page(const RfidTag *tag)
{
    return tag->type == RFID_TAG_EM4X50 ? RFID_EM4X50_SERIAL_WORD : 0;
}

static void on_page(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;
    const RfidRequest *request = &driver->request;
    gboolean ours = line->kind == TAGTRACER_DATA && is_of_addressed_type(self, &line->tag);

    memcpy(driver->result.data, line->tag.id, RFID_PAGE_SIZE);
    rfid_hitag_namer_take_read(&self->sightings.namer, request, ours ? line->tag.id : NULL);
    /* A page may hold the ID, but a reader that has restarted sends that line unasked. */
    if (is_addressed(self, &line->tag) && request->first != id_page(&request->tag))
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

/* Commands go to the tag that was named last, and in a wallet another may have come in between. */
static void on_select_stopped(TagTracer *self, const TagTracerLine *unused)
{
    if (is_addressed(self, &self->last_named))
        restore_login(self, NULL);
    else if (self->listens < MOST_LISTENS)
        select_by_listening(self);
    else
        rfid_driver_finish(&self->base, RFID_REFUSED);
}

static void on_select_line(TagTracer *self, const TagTracerLine *line)
{
    RfidDriver *driver = &self->base;

    if (!line) {
        rfid_driver_finish(driver, RFID_REFUSED);
    } else if (is_addressed(self, &line->tag)) {
        tagtracer_enter_command_mode(self, on_select_stopped);
    } else if (rfid_tag_equal(&line->tag, &self->stranger)) {
        rfid_driver_finish(driver, RFID_OTHER_TAG);
    } else {
        if (is_of_addressed_type(self, &line->tag))
            self->stranger = line->tag;
        tagtracer_listen(self, on_select_line);
    }
}

static void select_by_listening(TagTracer *self)
{
    self->stranger = (RfidTag){0};
    tagtracer_stream(self);
    self->listens++;
    rfid_driver_wait(&self->base,
                     tagtracer_listening_time(&self->sightings, &self->base.request.tag));
    tagtracer_listen(self, on_select_line);
}

static void on_serial_number(TagTracer *self, const TagTracerLine *line)
{
    if (line->kind != TAGTRACER_DATA || !is_addressed(self, &line->tag))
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
        tagtracer_read_page(self, id_page(&request->tag), on_serial_number);
        break;
    case RFID_REQUEST_LOGIN:
        memcpy(self->password, request->data, RFID_PAGE_SIZE);
        send_login(self, on_status);
        break;
    case RFID_REQUEST_READ:
        tagtracer_read_page(self, request->first, on_page);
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
        self->sightings.idle_misses = 0;
    self->listens = 0;
    if (wants_stream)
        self->login_is_spent = self->logged_in;

    self->login_in_doubt |= self->logged_in && driver->out_of_step;

    /* It may be found in either mode, in mid-command, or with someone else's login. */
    driver->out_of_step |= kind == RFID_REQUEST_IDENTIFY;
    if (kind == RFID_REQUEST_IDENTIFY || kind == RFID_REQUEST_RESET ||
        kind == RFID_REQUEST_REPOWER ||
        (self->login_is_spent && (wants_stream || kind == RFID_REQUEST_SELECT)))
        tagtracer_enter_command_mode(self, reset);
    else if (kind == RFID_REQUEST_SCAN)
        tagtracer_scan(self);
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

/* Its manual does not say in which order it sends page 1 of a Hitag. */

static void save_notes(gconstpointer orders, GKeyFile *file, const char *group)
{
    rfid_byte_orders_save(orders, KEY_PREFIX, file, group);
}

static gboolean load_notes(gpointer orders, GKeyFile *file, const char *group, GError **error)
{
    rfid_byte_orders_load(orders, KEY_PREFIX, file, group);
    return TRUE;
}

static const RfidNotesClass notes_class = {sizeof(RfidByteOrders), save_notes, load_notes};

static RfidByteOrders *byte_orders(RfidNotes *notes)
{
    return rfid_notes_get(notes, &notes_class);
}

const RfidDriverClass rfid_driver_tagtracer = {
    .name = "tagtracer",
    .title = "TagTracer Multi",
    .silence_hint = "Check its power, and that RX and TX are crossed.",
    .size = sizeof(TagTracer),
    .baud = 9600,
    .capabilities = RFID_CAN_PRESENCE | RFID_CAN_READ | RFID_CAN_WRITE | RFID_CAN_LOGIN |
                    RFID_CAN_FIELD_OFF | RFID_CAN_RESET,
    .types =
        RFID_TAG_EM4100 | RFID_TAG_EM4X50 | RFID_TAG_HITAG1 | RFID_TAG_HITAG2 | RFID_TAG_HITAG_S,
    .probe = RFID_PROBE_ASK,
    .confirm = 2,
    .channels = TAGTRACER_CHANNELS,
    .notes = &notes_class,
    .switches = (const char *const[]){TAGTRACER_MIRROR_KEY, NULL},
    .request = on_request,
    .byte = tagtracer_link_byte,
    .timeout = tagtracer_link_timeout,
    .recognizes = tagtracer_recognizes,
    .find_strays = tagtracer_find_strays,
    .byte_orders = byte_orders,
    .park = park,
};
