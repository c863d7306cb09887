/* Finds the frames of one format in the bytes that a reader sends. */
#pragma once

#include "common/notation.h"
#include "protocols/driver.h"

/* A silence this long is a pause on the wire. A USB bridge alone holds bytes for up to 16 ms. */
#define RFID_PAUSE RFID_MS(30)
#define RFID_SCANNER_SIZE 256

enum {
    RFID_STX = 0x02,
    RFID_ETX = 0x03,
    RFID_BEL = 0x07,
};

typedef enum {
    RFID_FRAME_NONE,
    RFID_FRAME_GOOD,
    RFID_FRAME_BAD_CHECKSUM,
    RFID_FRAME_OTHER_CARD, /* A valid frame, for a type of card that we do not decode */
    RFID_FRAME_NO_CARD,    /* The reader says that the card has left */
} RfidFrameVerdict;

typedef struct {
    RfidFrameVerdict verdict;
    RfidTag tag;           /* GOOD */
    const char *card_name; /* OTHER_CARD: such as "MIFARE", or NULL if it is unknown */
} RfidFrame;

/* The bytes that have arrived since the last frame. */
typedef struct {
    guint8 bytes[RFID_SCANNER_SIZE];
    guint8 follows_pause[RFID_SCANNER_SIZE];
    gsize len;
    gboolean is_paused;  /* The line has been silent since the last byte */
    gboolean lost_start; /* The first byte may be from the middle of a frame */
} RfidScanner;

/* The detail of a read-only driver's class. A format has either decode or find. */
typedef struct {
    /* For frames of a fixed size with a start mark: looks at the last size bytes. */
    gsize size;
    RfidFrameVerdict (*decode)(const guint8 *frame, RfidTag *tag);
    /* For other frames: returns the offset at which the first frame ends, or 0 if there is none. */
    gsize (*find)(const RfidScanner *scanner, RfidFrame *frame);

    gboolean needs_pause; /* Only the silence after a frame may show that it has ended */
    gboolean has_checksum;
    guint repeat_ms; /* While a tag is held; 0 if the reader need not repeat it */
    /* A reader that sends the same frames and repeats them. auto turns into it at a repeat. */
    const RfidDriverClass *repeating_twin;
} RfidFrameFormat;

void rfid_scanner_add(RfidScanner *scanner, guint8 byte);
/* Takes the next frame. Call it until it is FALSE, after each byte and after setting is_paused. */
gboolean rfid_scanner_next(RfidScanner *scanner, const RfidFrameFormat *format, RfidFrame *frame);

/* For the formats. */

/* Reads ten hex digits as an EM4100 ID. */
gboolean rfid_frame_read_hex(const guint8 *digits, RfidTag *tag);
/* Reads ten hex digits, and two more that are the XOR of their five bytes. */
RfidFrameVerdict rfid_frame_read_hex_xor(const guint8 *digits, RfidTag *tag);
/* FALSE if a number does not fit its field of the 48-bit ID. */
gboolean rfid_frame_make_fdx_b(guint64 country, guint64 animal, RfidTag *tag);
guint8 rfid_frame_xor(const guint8 *bytes, gsize len);
/* Whether the bytes from offset on are the end of a frame that began with STX. */
gboolean rfid_scanner_has_frame_end(const RfidScanner *scanner, gsize offset);
