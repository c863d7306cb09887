/* The frames on a PN532's UART. */
#include "protocols/pn532/frame.h"

#define START_CODE 0x00FF
#define ACK_CODE 0x00FF
/* The checksum and a zero. */
#define TRAILER_SIZE 2

static guint8 sum_of(const guint8 *bytes, gsize len)
{
    guint8 sum = 0;

    for (gsize i = 0; i < len; i++)
        sum += bytes[i];
    return sum;
}

static Pn532FrameKind look_for_header(Pn532Parser *parser, guint8 byte)
{
    parser->header = parser->header << 8 | (guint8)~byte;

    guint32 header = ~parser->header;
    guint8 length = header >> 8;
    if (header >> 16 != START_CODE)
        return PN532_FRAME_NONE;
    if ((header & 0xFFFF) == ACK_CODE)
        return PN532_FRAME_ACK;
    if (length && (guint8)(length + byte) == 0)
        *parser = (Pn532Parser){.length = length, .missing = length + TRAILER_SIZE};
    return PN532_FRAME_NONE;
}

Pn532FrameKind pn532_parser_feed(Pn532Parser *parser, guint8 byte)
{
    if (!parser->missing)
        return look_for_header(parser, byte);
    parser->body[parser->length + TRAILER_SIZE - parser->missing] = byte;
    if (--parser->missing)
        return PN532_FRAME_NONE;
    /* The final zero matters: a frame that has lost a zero byte still has the right sum. */
    return byte == 0 && sum_of(parser->body, parser->length + 1) == 0 ? PN532_FRAME_BODY
                                                                      : PN532_FRAME_DAMAGED;
}

void pn532_frame_append(GByteArray *output, const guint8 *command, gsize len)
{
    guint8 length = len + 1;
    const guint8 head[] = {0x00, 0x00, 0xFF, length, -length, PN532_TO_CHIP};
    const guint8 trailer[TRAILER_SIZE] = {-(PN532_TO_CHIP + sum_of(command, len)), 0x00};

    g_byte_array_append(output, head, sizeof head);
    g_byte_array_append(output, command, len);
    g_byte_array_append(output, trailer, sizeof trailer);
}

void pn532_frame_append_ack(GByteArray *output)
{
    static const guint8 ack[PN532_ACK_SIZE] = {0x00, 0x00, 0xFF, 0x00, 0xFF, 0x00};

    g_byte_array_append(output, ack, sizeof ack);
}
