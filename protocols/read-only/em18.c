/*
 * EM-18: ten hex digits and two of XOR, once for each tag, with nothing before or after them.
 *
 * Other formats contain the same twelve digits, and every rotation of the twelve has a valid XOR
 * too. So a frame counts only after a pause has shown what follows it, and only if the digits
 * cannot be divided into frames in another way.
 */
#include "protocols/read-only/read-only.h"

#define FRAME_SIZE 12

static gboolean is_digit(guint8 byte)
{
    return g_ascii_isxdigit(byte) && !g_ascii_islower(byte);
}

/* The reserved field of a WL-134 is all zeros, and no card has that ID. */
static gboolean is_frame(const RfidScanner *scanner, gsize start, RfidTag *tag)
{
    return memcmp(scanner->bytes + start, "000000000000", FRAME_SIZE) != 0 &&
           rfid_frame_read_hex_xor(scanner->bytes + start, tag) == RFID_FRAME_GOOD;
}

static gboolean are_whole_frames(const RfidScanner *scanner, gsize start, gsize end)
{
    RfidTag tag;

    while (start + FRAME_SIZE <= end && is_frame(scanner, start, &tag))
        start += FRAME_SIZE;
    return start == end;
}

/* Whether the thirteen digits from start are also another frame with one digit doubled. */
static gboolean may_have_doubled_digit(const RfidScanner *scanner, gsize start)
{
    const guint8 *digits = scanner->bytes + start;
    guint8 frame[FRAME_SIZE];
    RfidTag tag;

    for (gsize at = 0; at < FRAME_SIZE; at++) {
        memcpy(frame, digits, at);
        memcpy(frame + at, digits + at + 1, FRAME_SIZE - at);
        if (digits[at] == digits[at + 1] && memcmp(frame, digits + 1, FRAME_SIZE) != 0 &&
            rfid_frame_read_hex_xor(frame, &tag) == RFID_FRAME_GOOD)
            return TRUE;
    }
    return FALSE;
}

/* With stray digits or a fragment in front, the last twelve must be the only frame. */
static gboolean ends_with_only_frame(const RfidScanner *scanner, gsize start, gsize end)
{
    RfidTag tag;

    if (end - start < FRAME_SIZE ||
        (end - start == FRAME_SIZE + 1 && may_have_doubled_digit(scanner, start)))
        return FALSE;
    for (; start < end - FRAME_SIZE; start++)
        if (is_frame(scanner, start, &tag))
            return FALSE;
    return is_frame(scanner, start, &tag);
}

/* "_" comes before the twelve digits of an FDX-B tag in the text format. */
static gboolean is_inside_other_format(const RfidScanner *scanner, gsize start, gsize end)
{
    guint8 before = start ? scanner->bytes[start - 1] : 0;
    guint8 after = end < scanner->len && !scanner->follows_pause[end] ? scanner->bytes[end] : 0;

    return before == RFID_STX || before == '_' || g_ascii_isspace(after) ||
           rfid_scanner_has_frame_end(scanner, end);
}

/* Looks at the digits from start to end. Those after a pause are tried first, on their own. */
static gsize find_in_digits(const RfidScanner *scanner, gsize start, gsize end, RfidFrame *frame)
{
    gsize last_part = end - 1;
    gsize first = end;

    while (last_part > start && !scanner->follows_pause[last_part])
        last_part--;
    for (gsize at = end; at-- > start && first == end;)
        if ((at == start || scanner->follows_pause[at]) && are_whole_frames(scanner, at, end))
            first = at;
    if (first == end &&
        (ends_with_only_frame(scanner, last_part, end) ||
         ends_with_only_frame(scanner, start, end) || end - last_part == FRAME_SIZE))
        first = end - FRAME_SIZE;
    if (first == end)
        return 0;
    frame->verdict = rfid_frame_read_hex_xor(scanner->bytes + first, &frame->tag);
    if (frame->verdict == RFID_FRAME_GOOD && !is_frame(scanner, first, &frame->tag))
        return 0;
    return first + FRAME_SIZE;
}

static gsize find(const RfidScanner *scanner, RfidFrame *frame)
{
    for (gsize start = 0, end = 0; scanner->is_paused && start < scanner->len; start = ++end) {
        while (end < scanner->len && is_digit(scanner->bytes[end]))
            end++;
        if (end - start < FRAME_SIZE || is_inside_other_format(scanner, start, end))
            continue;

        gsize frame_end = find_in_digits(scanner, start, end, frame);
        if (frame_end)
            return frame_end;
    }
    return 0;
}

const RfidDriverClass rfid_driver_em18 = {
    RFID_READ_ONLY_CLASS,
    .name = "em18",
    .title = "EM-18",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .detail = &(const RfidFrameFormat){.find = find, .needs_pause = TRUE, .has_checksum = TRUE},
};
