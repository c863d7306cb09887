/* ID-12LA and ID-20LA: STX, ten hex digits, two of XOR, CR, LF, ETX, once for each tag. */
#include "protocols/read-only/read-only.h"

#define FRAME_SIZE 16

static RfidFrameVerdict decode(const guint8 *frame, RfidTag *tag)
{
    static const guint8 ending[] = {'\r', '\n', RFID_ETX};

    if (frame[0] != RFID_STX ||
        memcmp(frame + FRAME_SIZE - sizeof ending, ending, sizeof ending) != 0)
        return RFID_FRAME_NONE;
    return rfid_frame_read_hex_xor(frame + 1, tag);
}

const RfidDriverClass rfid_driver_id12 = {
    RFID_READ_ONLY_CLASS,
    .name = "id12",
    .title = "ID-12",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE, .decode = decode, .has_checksum = TRUE},
};
