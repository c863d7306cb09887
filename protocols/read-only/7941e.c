/* 7941E: STX, length, card type, five ID bytes, XOR from the length on, ETX, once for each tag. */
#include "protocols/read-only/read-only.h"

enum {
    LENGTH_AT = 1,
    TYPE_AT,
    ID_AT,
    FRAME_SIZE = 10
};
enum {
    TYPE_EM4100 = 0x02
};

static RfidFrameVerdict decode(const guint8 *frame, guint8 id[RFID_EM4100_ID_SIZE])
{
    guint8 sum = 0;

    if (frame[0] != RFID_STX || frame[LENGTH_AT] != FRAME_SIZE || frame[TYPE_AT] != TYPE_EM4100 ||
        frame[FRAME_SIZE - 1] != RFID_ETX)
        return RFID_FRAME_NONE;
    for (guint i = LENGTH_AT; i < FRAME_SIZE - 1; i++)
        sum ^= frame[i];
    memcpy(id, frame + ID_AT, RFID_EM4100_ID_SIZE);
    return sum ? RFID_FRAME_BAD_CHECKSUM : RFID_FRAME_GOOD;
}

const RfidDriverClass rfid_driver_7941e = {
    RFID_READ_ONLY_CLASS,
    .name = "7941e",
    .title = "7941E",
    .baud = 9600,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE, .decode = decode},
};
