/* The PN532 on its UART: sleep, frames, the ACK, and a reply that comes when the work is done. */
#include "pn532/commands.h"
#include "text.h"

/* The chip gives up on a frame that takes longer. */
#define FRAME_TIME (89 * G_TIME_SPAN_MILLISECOND)

enum {
    BAUD = 115200,
    EDGES_TO_WAKE = 5,
    TO_CHIP = 0xD4,
    TO_HOST = 0xD5,
    SYNTAX_ERROR = 0x7F,
};

/* Places in a frame, from its start code 00 FF. */
enum {
    AT_LENGTH = 2,
    AT_LENGTH_CHECK,
    AT_DIRECTION,
    AT_CODE,
};

typedef struct {
    Reader reader;
    Pn532State state;
    guint edges; /* that it has seen while asleep */
    Command incoming;
    gint64 frame_began;

    Command running;
    Pn532Outcome outcome;
    gint64 done_at;              /* NEVER while no command is running */
    guint8 body[G_MAXUINT8 + 1]; /* of the last reply, or the one that is due */
    guint body_length;
} Pn532;

static const guint8 ack[] = {0x00, 0x00, 0xFF, 0x00, 0xFF, 0x00};

static void manufacture(Reader *reader)
{
    settings_set(&reader->environment->settings, "tag-ms", "1", NULL);
}

static void power_up(Reader *reader, gint64 now)
{
    Pn532 *self = (Pn532 *)reader;

    *self = (Pn532){.reader = *reader, .done_at = NEVER};
    pn532_reset(&self->state);
}

static guint8 sum_of(const guint8 *bytes, guint length)
{
    guint8 sum = 0;

    for (guint i = 0; i < length; i++)
        sum += bytes[i];
    return sum;
}

/* Rising edges on the line wake the chip, and the bytes that carry them are lost. */
static void wake_a_little(Pn532 *self, guint8 byte)
{
    guint levels = 0x200 | byte << 1;

    for (guint bit = 0; bit < 9; bit++)
        self->edges += (levels >> bit & 3) == 2;
    if (self->edges >= EDGES_TO_WAKE) {
        self->state.is_asleep = FALSE;
        self->edges = 0;
    }
}

static gboolean take_frame(Pn532 *self, const char *name, Command *command)
{
    *command = self->incoming;
    command->name = name;
    command->kind = "other";
    if (!name)
        pn532_name_command(command->bytes + AT_CODE, command->bytes[AT_LENGTH] - 1, command);
    self->incoming.length = 0;
    return TRUE;
}

static gboolean receive(Reader *reader, guint8 byte, gint64 now, Command *command)
{
    Pn532 *self = (Pn532 *)reader;
    Command *frame = &self->incoming;
    guint8 *bytes = frame->bytes;

    if (self->state.is_asleep) {
        wake_a_little(self, byte);
        return FALSE;
    }
    if (now - self->frame_began > FRAME_TIME || (frame->length == 1 && byte != 0xFF))
        frame->length = 0;
    if (frame->length == 0 && byte != 0x00)
        return FALSE;
    if (frame->length == 0)
        self->frame_began = now;
    bytes[frame->length++] = byte;

    if (frame->length == AT_DIRECTION) {
        if (bytes[AT_LENGTH] == 0x00 && byte == 0xFF)
            return take_frame(self, "abort", command);
        if (bytes[AT_LENGTH] == 0xFF && byte == 0x00)
            return take_frame(self, "repeat", command);
        if (bytes[AT_LENGTH] == 0 || sum_of(bytes + AT_LENGTH, 2) != 0)
            frame->length = 0;
    }
    if (frame->length <= AT_DIRECTION + (guint)bytes[AT_LENGTH])
        return FALSE;
    if (bytes[AT_DIRECTION] == TO_CHIP && sum_of(bytes + AT_DIRECTION, bytes[AT_LENGTH] + 1) == 0)
        return take_frame(self, NULL, command);
    frame->length = 0;
    return FALSE;
}

static void append_frame(Pn532 *self, Reply *reply)
{
    guint8 length = self->body_length;
    gboolean bad = fault_strikes(&self->reader.environment->faults, FAULT_BAD_CHECKSUM);

    g_byte_array_append(reply->bytes, (guint8[]){0x00, 0x00, 0xFF, length, -length}, 5);
    g_byte_array_append(reply->bytes, self->body, length);
    reply_byte(reply, bad - sum_of(self->body, length));
    reply_byte(reply, 0x00);
}

static void run(Pn532 *self, gint64 now)
{
    const guint8 *bytes = self->running.bytes;
    g_autoptr(GByteArray) body = g_byte_array_new();
    Reply result = {.bytes = body};

    reply_byte(&result, TO_HOST);
    reply_byte(&result, bytes[AT_CODE] + 1);
    self->outcome = pn532_run(&self->state, self->reader.environment, bytes + AT_CODE,
                              bytes[AT_LENGTH] - 1, &result);
    self->done_at = now + result.delay;
    self->body_length = self->outcome == PN532_SYNTAX_ERROR ? 1 : body->len;
    memcpy(self->body, body->data, self->body_length);
    if (self->outcome == PN532_SYNTAX_ERROR)
        self->body[0] = SYNTAX_ERROR;
}

static void execute(Reader *reader, const Command *command, gint64 now, Reply *reply)
{
    Pn532 *self = (Pn532 *)reader;
    gboolean is_busy = self->done_at != NEVER;

    if (g_str_equal(command->name, "abort")) {
        self->done_at = NEVER;
    } else if (g_str_equal(command->name, "repeat")) {
        if (!is_busy && self->body_length > 0)
            append_frame(self, reply);
    } else if (!is_busy || setting_is(reader->settings, SET_WHILE_BUSY, "abort")) {
        /* The command ends with its checksum, and the chip lets the byte after it pass. */
        reply->delay = line_time(BAUD, 1);
        if (setting_is(reader->settings, SET_ACK, "first"))
            g_byte_array_append(reply->bytes, ack, sizeof ack);
        self->running = *command;
        run(self, now + reply->delay);
    }
}

static gint64 deadline(const Reader *reader)
{
    return ((const Pn532 *)reader)->done_at;
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    Pn532 *self = (Pn532 *)reader;

    if (self->outcome == PN532_STILL_POLLING) {
        run(self, now);
        return;
    }
    self->done_at = NEVER;
    append_frame(self, reply);
    if (setting_is(reader->settings, SET_ACK, "last"))
        g_byte_array_append(reply->bytes, ack, sizeof ack);
    self->state.is_asleep |= !self->state.is_in_normal_mode;
}

static void describe(const Reader *reader, GString *json)
{
    const Pn532 *self = (const Pn532 *)reader;

    json_add_bool(json, "asleep", self->state.is_asleep);
    json_add_bool(json, "antenna", self->state.field_is_on);
    json_add_bool(json, "busy", self->done_at != NEVER);
}

const ReaderClass pn532_class = {
    .name = "pn532",
    .size = sizeof(Pn532),
    .baud = BAUD,
    .manufacture = manufacture,
    .power_up = power_up,
    .receive = receive,
    .execute = execute,
    .knows = pn532_knows,
    .deadline = deadline,
    .tick = tick,
    .describe = describe,
};
