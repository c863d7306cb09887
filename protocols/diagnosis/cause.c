/* Guesses why no driver understands some bytes, from what a UART makes of a wrong signal. */
#include "protocols/diagnosis/cause.h"

#include "protocols/read-only/scanner.h"

#define SHORTEST_ID 4
#define SHORTEST_FRAME 8

/*
 * If the sender is at half our speed or slower, each of its bits covers two of ours or more. Its
 * start bit then covers our bit 0, and our bits 1 to 6 are three equal pairs.
 */
static gboolean has_doubled_bits(guint8 byte)
{
    return !(byte & 0x01) && !((byte ^ byte >> 1) & 0x2A);
}

static gboolean is_text(guint8 byte)
{
    return g_ascii_isprint(byte) || g_ascii_isspace(byte) || byte == RFID_STX || byte == RFID_ETX;
}

static gsize count(const guint8 *bytes, gsize len, gboolean (*test)(guint8 byte))
{
    gsize total = 0;

    for (gsize i = 0; i < len; i++)
        total += test(bytes[i]) != FALSE;
    return total;
}

/*
 * On an inverted line, the first 1 bit of STX is taken for the start bit, which gives BF, or 3F if
 * a gap follows. The idle level after the frame is a break, which is read as 00.
 */
static gboolean looks_inverted(const guint8 *bytes, gsize len)
{
    return bytes[0] == 0xBF || bytes[0] == 0x3F || (bytes[len - 1] == 0 && bytes[len - 2] != 0);
}

RfidCause rfid_guess_cause(const guint8 *bytes, gsize len)
{
    if (len < SHORTEST_ID)
        return RFID_CAUSE_TOO_FEW_BYTES;
    if (len == SHORTEST_ID || (len == SHORTEST_ID + 1 && !rfid_frame_xor(bytes, len)))
        return RFID_CAUSE_SHORT_ID;
    if (len < SHORTEST_FRAME)
        return RFID_CAUSE_UNKNOWN;
    if (10 * count(bytes, len, has_doubled_bits) >= 9 * len)
        return RFID_CAUSE_SLOWER_BAUD;
    if (count(bytes, len, is_text) == len)
        return RFID_CAUSE_OTHER_TEXT;
    return looks_inverted(bytes, len) ? RFID_CAUSE_INVERTED : RFID_CAUSE_UNKNOWN;
}
