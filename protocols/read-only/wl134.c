/*
 * WL-134, for animal tags: STX, 26 characters, their XOR, its inverse, and ETX (FDX-B) or BEL
 * (HDX). It sends two stop bits, which a port that is set to one receives just as well.
 */
#include "protocols/read-only/read-only.h"

enum {
    ANIMAL_AT = 1,
    COUNTRY_AT = 11,
    FLAGS_AT = 15,
    CHECKSUM_AT = 27,
    INVERSE_AT,
    END_AT,
    FRAME_SIZE
};

/* The lowest digit comes first. */
static gboolean read_number(const guint8 *digits, gsize len, guint64 *number)
{
    for (*number = 0; len-- > 0;) {
        if (!g_ascii_isxdigit(digits[len]))
            return FALSE;
        *number = *number << 4 | g_ascii_xdigit_value((char)digits[len]);
    }
    return TRUE;
}

static RfidFrameVerdict decode(const guint8 *frame, RfidTag *tag)
{
    guint64 animal = 0;
    guint64 country = 0;

    if (frame[0] != RFID_STX || (frame[END_AT] != RFID_ETX && frame[END_AT] != RFID_BEL) ||
        !read_number(frame + ANIMAL_AT, COUNTRY_AT - ANIMAL_AT, &animal) ||
        !read_number(frame + COUNTRY_AT, FLAGS_AT - COUNTRY_AT, &country))
        return RFID_FRAME_NONE;

    guint8 sum = rfid_frame_xor(frame + ANIMAL_AT, CHECKSUM_AT - ANIMAL_AT);
    if (frame[CHECKSUM_AT] != sum || (frame[INVERSE_AT] ^ sum) != 0xFF)
        return RFID_FRAME_BAD_CHECKSUM;
    return rfid_frame_make_fdx_b(country, animal, tag) ? RFID_FRAME_GOOD : RFID_FRAME_OTHER_CARD;
}

const RfidDriverClass rfid_driver_wl134 = {
    RFID_READ_ONLY_CLASS,
    .name = "wl134",
    .title = "WL-134",
    .baud = 9600,
    .types = RFID_TAG_FDX_B,
    .probe = RFID_PROBE_LISTEN,
    .confirm = 1,
    .may_repeat_slowly = TRUE,
    .detail = &(const RfidFrameFormat){.size = FRAME_SIZE, .decode = decode, .has_checksum = TRUE},
};
