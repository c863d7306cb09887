/* Parallax 28140 and 28340: LF, ten hex digits, CR, with no checksum. DTR enables the reader. */
#include "protocols/read-only/read-only.h"

#define FRAME_SIZE 12

static RfidFrameVerdict decode(const guint8 *frame, RfidTag *tag)
{
    if (frame[0] != '\n' || frame[FRAME_SIZE - 1] != '\r' || !rfid_frame_read_hex(frame + 1, tag))
        return RFID_FRAME_NONE;
    return RFID_FRAME_GOOD;
}

const RfidDriverClass rfid_driver_parallax = {
    RFID_READ_ONLY_CLASS,
    .name = "parallax",
    .title = "Parallax reader",
    .baud = 2400,
    .types = RFID_TAG_EM4100,
    .capabilities = RFID_CAN_PRESENCE,
    .confirm = 2,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE,
                                       .decode = decode,
                                       .repeat_ms = RFID_STREAM_SLOWEST_MS},
};
