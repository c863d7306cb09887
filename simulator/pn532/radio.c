/* The PN532's radio side: finding a tag, and exchanging bytes with the one that is selected. */
#include "pn532/radio.h"

#include "pn532/type2.h"

enum {
    AUTHENTICATE = 0x1A,
    PWD_AUTH = 0x1B,
    READ = 0x30,
    FAST_READ = 0x3A,
    GET_VERSION = 0x60,
    COMPATIBILITY_WRITE = 0xA0,
    WRITE = 0xA2,
    R_NAK = 0xB2,
    R_ACK = 0xA3,
};

enum {
    CASCADE_TAG = 0x88,
    RANDOM_UID = 0x08,
    MOST_FAST_PAGES = 62, /* what a normal frame holds beside the CRC */
};

#define TYPES (TYPE_BIT(TAG_NTAG) | TYPE_BIT(TAG_MIFARE_CLASSIC) | TYPE_BIT(TAG_ISO14443_4))

static gboolean is_selected(const Tag *tag)
{
    return tag->state == TAG_SELECTED;
}

static gboolean is_idle(const Tag *tag)
{
    return tag->state == TAG_POWERED;
}

static const Call to_selected = {.station = ANY_STATION, .types = TYPES, .test = is_selected};

static void deselect(Tag *tag, TagState state)
{
    tag->state = state;
    tag->logged_in = FALSE;
}

/* A phone makes up a new UID each time that it is selected. */
static void append_uid(Tag *tag, Reply *reply)
{
    reply_byte(reply, tag->id_length);
    g_byte_array_append(reply->bytes, tag->id, tag->id_length);
    if (tag->type == TAG_ISO14443_4 && tag->id_length == PAGE_BYTES && tag->id[0] == RANDOM_UID)
        reply->bytes->data[reply->bytes->len - 1] += tag->selections;
    tag->selections++;
}

static gboolean has_uid(const Tag *tag, const guint8 *levels, guint length)
{
    const guint8 *id = tag->id;
    guint left = tag->id_length;

    for (; left > PAGE_BYTES && length > PAGE_BYTES; left -= 3, id += 3, length -= 4, levels += 4) {
        if (levels[0] != CASCADE_TAG || memcmp(levels + 1, id, 3) != 0)
            return FALSE;
    }
    return left == length && memcmp(levels, id, left) == 0;
}

gboolean radio_select(Environment *environment, const guint8 *uid, guint length, Reply *reply)
{
    static const guint8 ats[] = {0x05, 0x78, 0x80, 0x70, 0x02};
    static const guint8 saks[N_TAG_TYPES] = {[TAG_MIFARE_CLASSIC] = 0x08, [TAG_ISO14443_4] = 0x20};
    Tag *before = environment_look(environment, &to_selected);
    Tag *tag = environment_call(environment,
                                &(Call){.station = ANY_STATION, .types = TYPES, .test = is_idle});

    /* A request is an error to a selected tag. A smart card ignores it, and others go idle. */
    if (before && before->type != TAG_ISO14443_4)
        deselect(before, TAG_POWERED);
    if (!tag || (length > 0 && !has_uid(tag, uid, length)))
        return FALSE;
    if (before)
        deselect(before, TAG_POWERED);
    tag->state = TAG_SELECTED;
    reply_byte(reply, tag->type == TAG_ISO14443_4 ? 0x03 : 0x00);
    reply_byte(reply, (tag->id_length - PAGE_BYTES) / 3 << 6 | 0x04);
    reply_byte(reply, saks[tag->type]);
    append_uid(tag, reply);
    if (tag->type == TAG_ISO14443_4)
        g_byte_array_append(reply->bytes, ats, sizeof ats);
    return TRUE;
}

void radio_halt(Environment *environment)
{
    Tag *tag = environment_look(environment, &to_selected);

    if (tag)
        deselect(tag, TAG_HALTED);
}

static RadioStatus answer_with(gboolean done, const guint8 *data, guint length, GByteArray *answer)
{
    if (done)
        g_byte_array_append(answer, data, length);
    /* The tag's refusal has four bits, and so no CRC. */
    return done ? RADIO_DONE : RADIO_CRC;
}

static RadioStatus ask_type2(Environment *environment, Tag *tag, const guint8 *bytes, guint length,
                             GByteArray *answer)
{
    const Settings *settings = &environment->settings;
    guint8 data[BLOCK_BYTES] = {0};
    gboolean is_modern = type2_version(tag, data);

    if (bytes[0] == GET_VERSION && length == 1 && is_modern &&
        !setting_is(settings, SET_GET_VERSION, "silent")) {
        data[2] |= setting_is(settings, SET_GET_VERSION, "unknown") ? 0x50 : 0;
        return answer_with(TRUE, data, TYPE2_VERSION_BYTES, answer);
    }
    if (bytes[0] == READ && length == 2)
        return answer_with(type2_read(tag, bytes[1], data), data, BLOCK_BYTES, answer);
    if (bytes[0] == FAST_READ && length == 3 && is_modern)
        return answer_with(bytes[2] - bytes[1] < MOST_FAST_PAGES &&
                               type2_fast_read(tag, bytes[1], bytes[2], answer),
                           data, 0, answer);
    if ((bytes[0] == WRITE && length == 2 + PAGE_BYTES) ||
        (bytes[0] == COMPATIBILITY_WRITE && length == 2 + BLOCK_BYTES))
        return answer_with(environment_write(environment, tag, bytes[1], 1, bytes + 2), data, 0,
                           answer);
    if (bytes[0] == PWD_AUTH && length == 1 + PAGE_BYTES && is_modern)
        return answer_with(type2_login(tag, bytes + 1, data), data, TYPE2_PACK_BYTES, answer);
    if (bytes[0] == AUTHENTICATE && length == 2 && tag->pages == ULTRALIGHT_C_PAGES)
        return answer_with(TRUE, (const guint8 *)"\xAF-random-", 9, answer);
    return RADIO_SILENT;
}

RadioStatus radio_exchange(Environment *environment, const guint8 *bytes, guint length,
                           GByteArray *answer)
{
    Tag *tag = length > 0 ? environment_call(environment, &to_selected) : NULL;

    if (!tag)
        return RADIO_SILENT;
    if (tag->type == TAG_ISO14443_4)
        return bytes[0] == R_NAK ? answer_with(TRUE, &(guint8){R_ACK}, 1, answer) : RADIO_SILENT;

    RadioStatus status =
        tag->type == TAG_NTAG ? ask_type2(environment, tag, bytes, length, answer) : RADIO_SILENT;
    if (status != RADIO_DONE)
        deselect(tag, TAG_POWERED);
    return status;
}

const char *radio_command_kind(guint8 code)
{
    if (code == READ || code == FAST_READ)
        return "read";
    if (code == WRITE || code == COMPATIBILITY_WRITE)
        return "write";
    return code == PWD_AUTH ? "login" : "select";
}

guint16 radio_crc(const guint8 *bytes, guint length)
{
    guint16 crc = 0x6363;

    for (guint i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (guint bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
    }
    return crc;
}
