/* Guesses why no driver understands some bytes. */
#pragma once

#include <glib.h>

typedef enum {
    RFID_CAUSE_UNKNOWN,
    RFID_CAUSE_INVERTED,
    RFID_CAUSE_SLOWER_BAUD,
    RFID_CAUSE_TOO_FEW_BYTES, /* A faster baud rate, or noise */
    RFID_CAUSE_SHORT_ID,      /* Only 32 of an EM4100's 40 bits */
    RFID_CAUSE_OTHER_TEXT,
} RfidCause;

/* The bytes are those of about one tap. */
RfidCause rfid_guess_cause(const guint8 *bytes, gsize len);
