/* RF125-PS and EL125: STX, ten hex digits, their XOR as one binary byte, ETX. */
#include "protocols/read-only/read-only.h"

#define FRAME_SIZE 13
#define CHECKSUM_AT 11

static RfidFrameVerdict decode(const guint8 *frame, RfidTag *tag)
{
    if (frame[0] != RFID_STX || frame[FRAME_SIZE - 1] != RFID_ETX ||
        !rfid_frame_read_hex(frame + 1, tag))
        return RFID_FRAME_NONE;
    if (rfid_frame_xor(tag->id, RFID_EM4100_ID_SIZE) != frame[CHECKSUM_AT])
        return RFID_FRAME_BAD_CHECKSUM;
    return RFID_FRAME_GOOD;
}

const RfidDriverClass rfid_driver_rf125 = {
    RFID_READ_ONLY_CLASS,
    .name = "rf125",
    .title = "RF125",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .may_repeat_slowly = TRUE,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE, .decode = decode, .has_checksum = TRUE},
};
