/* Finds the frames of one format in the bytes that a reader sends. */
#include "protocols/read-only/scanner.h"

#include "common/hex.h"

/* Between its digits and its end mark, a frame has at most two bytes: CR LF, or a checksum. */
#define LONGEST_TRAILER 3
/* The fields of an FDX-B ID. */
#define COUNTRY_BITS 10
#define ANIMAL_BITS 38

static void drop(RfidScanner *scanner, gsize count)
{
    scanner->len -= count;
    memmove(scanner->bytes, scanner->bytes + count, scanner->len);
    memmove(scanner->follows_pause, scanner->follows_pause + count, scanner->len);
}

void rfid_scanner_add(RfidScanner *scanner, guint8 byte)
{
    if (scanner->len == RFID_SCANNER_SIZE) {
        drop(scanner, RFID_SCANNER_SIZE / 2);
        scanner->lost_start = TRUE;
    }
    scanner->follows_pause[scanner->len] = scanner->is_paused;
    scanner->bytes[scanner->len++] = byte;
    scanner->is_paused = FALSE;
}

/* A sliding window needs no resynchronization after noise or a fragment. */
static gsize find_fixed(const RfidScanner *scanner, const RfidFrameFormat *format, RfidFrame *frame)
{
    if (scanner->len < format->size)
        return 0;
    frame->verdict = format->decode(scanner->bytes + scanner->len - format->size, &frame->tag);
    return frame->verdict == RFID_FRAME_NONE ? 0 : scanner->len;
}

gboolean rfid_scanner_next(RfidScanner *scanner, const RfidFrameFormat *format, RfidFrame *frame)
{
    *frame = (RfidFrame){0};

    gsize end = format->find ? format->find(scanner, frame) : find_fixed(scanner, format, frame);
    if (!end)
        return FALSE;
    drop(scanner, end);
    scanner->lost_start = FALSE;
    return TRUE;
}

gboolean rfid_scanner_has_frame_end(const RfidScanner *scanner, gsize offset)
{
    for (gsize i = offset; i < MIN(offset + LONGEST_TRAILER, scanner->len); i++)
        if (scanner->bytes[i] == RFID_ETX || scanner->bytes[i] == RFID_BEL)
            return TRUE;
    return FALSE;
}

guint8 rfid_frame_xor(const guint8 *bytes, gsize len)
{
    guint8 sum = 0;

    for (gsize i = 0; i < len; i++)
        sum ^= bytes[i];
    return sum;
}

gboolean rfid_frame_read_hex(const guint8 *digits, RfidTag *tag)
{
    guint8 id[RFID_EM4100_ID_SIZE];

    if (!rfid_hex_decode((const char *)digits, id, sizeof id))
        return FALSE;
    *tag = rfid_tag_make(RFID_TAG_EM4100, id);
    return TRUE;
}

RfidFrameVerdict rfid_frame_read_hex_xor(const guint8 *digits, RfidTag *tag)
{
    guint8 bytes[RFID_EM4100_ID_SIZE + 1];

    if (!rfid_hex_decode((const char *)digits, bytes, sizeof bytes))
        return RFID_FRAME_NONE;
    *tag = rfid_tag_make(RFID_TAG_EM4100, bytes);
    return rfid_frame_xor(bytes, sizeof bytes) ? RFID_FRAME_BAD_CHECKSUM : RFID_FRAME_GOOD;
}

gboolean rfid_frame_make_fdx_b(guint64 country, guint64 animal, RfidTag *tag)
{
    guint64 number = GUINT64_TO_BE(country << ANIMAL_BITS | animal);

    if (country >> COUNTRY_BITS || animal >> ANIMAL_BITS)
        return FALSE;
    *tag = rfid_tag_make(RFID_TAG_FDX_B, (const guint8 *)&number + sizeof number -
                                             rfid_tag_type_id_size(RFID_TAG_FDX_B));
    return TRUE;
}
