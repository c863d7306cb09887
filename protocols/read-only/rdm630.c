/* RDM630 and RDM6300: STX, ten hex digits, two of XOR, ETX. Only the RDM6300 repeats it. */
#include "protocols/read-only/read-only.h"

#define FRAME_SIZE 14

static RfidFrameVerdict decode(const guint8 *frame, RfidTag *tag)
{
    if (frame[0] != RFID_STX || frame[FRAME_SIZE - 1] != RFID_ETX)
        return RFID_FRAME_NONE;
    return rfid_frame_read_hex_xor(frame + 1, tag);
}

const RfidDriverClass rfid_driver_rdm6300 = {
    RFID_READ_ONLY_CLASS,
    .name = "rdm6300",
    .title = "RDM6300",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .capabilities = RFID_CAN_PRESENCE,
    .confirm = 2, /* It invents tags out of noise, checksum and all */
    .detail =
        &(const RfidFrameFormat){
            .size = FRAME_SIZE, .decode = decode, .has_checksum = TRUE, .repeat_ms = 65},
};

const RfidDriverClass rfid_driver_rdm630 = {
    RFID_READ_ONLY_CLASS,
    .name = "rdm630",
    .title = "RDM630",
    .baud = 9600,
    .types = RFID_TAG_EM4100,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE,
                                       .decode = decode,
                                       .has_checksum = TRUE,
                                       .repeating_twin = &rfid_driver_rdm6300},
};
