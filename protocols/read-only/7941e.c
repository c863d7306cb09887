/*
 * 7941E: STX, length, card type, the ID, the XOR from the length on, ETX, once for each tag. The
 * 7941D sends the same frame for other types of card.
 */
#include "protocols/read-only/read-only.h"

enum {
    LENGTH_AT = 1,
    TYPE_AT,
    ID_AT,
};
enum {
    SHORTEST_FRAME = 6, /* A key of the keypad */
    EM4100_FRAME = 10,
    LONGEST_FRAME = 20,
};
enum {
    TYPE_EM4100 = 0x02
};

static const char *const other_cards[256] = {
    [0x01] = "MIFARE", [0x03] = "MIFARE",    [0x10] = "HID",    [0x11] = "T5567",
    [0x22] = "FeliCa", [0x30] = "ISO 15693", [0xFF] = "keypad",
};

static RfidFrameVerdict decode(const guint8 *bytes, gsize size, RfidFrame *frame)
{
    if (bytes[0] != RFID_STX || bytes[LENGTH_AT] != size || bytes[size - 1] != RFID_ETX)
        return RFID_FRAME_NONE;

    gboolean is_valid = !rfid_frame_xor(bytes + LENGTH_AT, size - 2);
    if (size == EM4100_FRAME && bytes[TYPE_AT] == TYPE_EM4100) {
        frame->tag = rfid_tag_make(RFID_TAG_EM4100, bytes + ID_AT);
        return is_valid ? RFID_FRAME_GOOD : RFID_FRAME_BAD_CHECKSUM;
    }
    frame->card_name = other_cards[bytes[TYPE_AT]];
    return is_valid ? RFID_FRAME_OTHER_CARD : RFID_FRAME_NONE;
}

/* Whether the bytes before offset begin an EM4100's frame that reaches past the last byte. */
static gboolean is_inside_em4100_frame(const RfidScanner *scanner, gsize offset)
{
    static const guint8 header[] = {RFID_STX, EM4100_FRAME, TYPE_EM4100};

    for (gsize at = scanner->len - MIN(scanner->len, EM4100_FRAME - 1); at < offset; at++)
        if (memcmp(scanner->bytes + at, header, sizeof header) == 0)
            return TRUE;
    return FALSE;
}

static gsize find(const RfidScanner *scanner, RfidFrame *frame)
{
    for (gsize size = MIN(scanner->len, LONGEST_FRAME); size >= SHORTEST_FRAME; size--) {
        gsize start = scanner->len - size;

        frame->verdict = decode(scanner->bytes + start, size, frame);
        /* An ID is binary, so its bytes may look like a short frame. */
        if (frame->verdict != RFID_FRAME_NONE && !is_inside_em4100_frame(scanner, start))
            return scanner->len;
    }
    return 0;
}

const RfidDriverClass rfid_driver_7941e = {
    RFID_READ_ONLY_CLASS,
    .name = "7941e",
    .title = "7941E",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .detail = &(const RfidFrameFormat){.find = find, .has_checksum = TRUE},
};
