/* The driver of every reader that sends EM4100 IDs in fixed frames and takes no commands. */
#pragma once

#include "common/notation.h"
#include "protocols/stream.h"

#define RFID_MAX_FRAME_SIZE 16

enum {
    RFID_STX = 0x02,
    RFID_ETX = 0x03
};

typedef enum {
    RFID_FRAME_NONE,
    RFID_FRAME_GOOD,
    RFID_FRAME_BAD_CHECKSUM,
} RfidFrameVerdict;

/* The class's detail. */
typedef struct {
    gsize size;
    /* Looks at the last size bytes that came. */
    RfidFrameVerdict (*decode)(const guint8 *frame, guint8 id[RFID_EM4100_ID_SIZE]);
    guint repeat_ms; /* While a tag is held; 0 for a reader that announces it once */
    /* A reader with the same frames that repeats them. auto turns into it at the first repeat. */
    const RfidDriverClass *repeating_twin;
} RfidFrameFormat;

typedef struct {
    RfidDriver base;
    guint8 window[RFID_MAX_FRAME_SIZE];
    RfidStream stream;
    RfidTag held; /* The first frame, while we wait to see whether it is repeated */
    gboolean may_be_twin;
    gboolean had_good_frame;
    guint bad_frames;
} RfidReadOnly;

/* Ten hex digits, and two more of their bytes' XOR. */
RfidFrameVerdict rfid_frame_decode_hex_xor(const guint8 *digits, guint8 id[RFID_EM4100_ID_SIZE]);

void rfid_read_only_request(RfidDriver *driver);
void rfid_read_only_byte(RfidDriver *driver, guint8 byte);
void rfid_read_only_timeout(RfidDriver *driver);

/* The members that the classes of all these readers share. */
#define RFID_READ_ONLY_CLASS                                                                       \
    .size = sizeof(RfidReadOnly), .types = RFID_TAG_EM4100, .request = rfid_read_only_request,     \
    .byte = rfid_read_only_byte, .timeout = rfid_read_only_timeout
