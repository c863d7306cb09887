/* The readers that take no commands. They differ only in frame, speed and whether they repeat. */
#include "reader.h"

enum {
    STX = 0x02,
    ETX = 0x03,
    GWIOT_FRAME_BYTES = 0x0A,
    GWIOT_TYPE_EM4100 = 0x02,
};

typedef struct {
    Reader reader;
    gint64 next_read;
} ReadOnly;

typedef struct {
    void (*encode)(Reader *reader, const guint8 *id, Reply *reply);
    const char *opening;
    const char *closing;
} Framing;

static void encode_hex(Reader *reader, const guint8 *id, Reply *reply)
{
    reply_hex(reply, id, EM4100_ID_BYTES);
}

static void encode_checked_hex(Reader *reader, const guint8 *id, Reply *reply)
{
    guint8 checksum = reader_checksum(reader, id, EM4100_ID_BYTES);

    reply_hex(reply, id, EM4100_ID_BYTES);
    reply_hex(reply, &checksum, 1);
}

static void encode_binary(Reader *reader, const guint8 *id, Reply *reply)
{
    guint8 body[2 + EM4100_ID_BYTES] = {GWIOT_FRAME_BYTES, GWIOT_TYPE_EM4100};

    memcpy(body + 2, id, EM4100_ID_BYTES);
    g_byte_array_append(reply->bytes, body, sizeof body);
    reply_byte(reply, reader_checksum(reader, body, sizeof body));
}

static gboolean is_new(const Tag *tag)
{
    return !tag->announced;
}

static Call next_call(const Reader *reader)
{
    gboolean once = setting_usec(reader->settings, SET_REPEAT_MS) == 0;

    return (Call){ANY_STATION, TYPE_BIT(TAG_EM4100), .test = once ? is_new : NULL};
}

static gint64 deadline(const Reader *reader)
{
    Call call = next_call(reader);

    return environment_look(reader->environment, &call) ? ((const ReadOnly *)reader)->next_read
                                                        : NEVER;
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    const Framing *framing = reader->class->data;
    Call call = next_call(reader);
    Tag *tag = environment_call(reader->environment, &call);

    if (tag) {
        tag->announced = TRUE;
        reply_text(reply, framing->opening);
        framing->encode(reader, tag->id, reply);
        reply_text(reply, framing->closing);
    }
    ((ReadOnly *)reader)->next_read = now + reader_repeat_time(reader, reply);
}

static const char stx[] = {STX, '\0'};
static const char etx[] = {ETX, '\0'};
static const char line_end_and_etx[] = {'\r', '\n', ETX, '\0'};

static const Framing rdm_framing = {encode_checked_hex, stx, etx};
static const Framing id12_framing = {encode_checked_hex, stx, line_end_and_etx};
static const Framing parallax_framing = {encode_hex, "\n", "\r"};
static const Framing gwiot_framing = {encode_binary, stx, etx};

#define READ_ONLY(driver, speed, repeat, framing)                                                  \
    {                                                                                              \
        .name = (driver), .size = sizeof(ReadOnly), .baud = (speed), .repeat_ms = (repeat),        \
        .data = &(framing), .deadline = deadline, .tick = tick,                                    \
    }

const ReaderClass rdm6300_class = READ_ONLY("rdm6300", 9600, "65", rdm_framing);
const ReaderClass rdm630_class = READ_ONLY("rdm630", 9600, "0", rdm_framing);
const ReaderClass id12_class = READ_ONLY("id12", 9600, "0", id12_framing);
const ReaderClass parallax_class = READ_ONLY("parallax", 2400, "100", parallax_framing);
const ReaderClass gwiot_7941e_class = READ_ONLY("7941e", 9600, "0", gwiot_framing);
