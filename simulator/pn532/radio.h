/* The PN532's radio side: finding a tag, and exchanging bytes with the one that is selected. */
#pragma once

#include "reader.h"

/* The status that begins the PN532's answer to an exchange. */
typedef enum {
    RADIO_DONE = 0x00,
    RADIO_SILENT = 0x01,
    RADIO_CRC = 0x02,
    RADIO_AUTHENTICATION = 0x14,
    RADIO_NO_TARGET = 0x27,
} RadioStatus;

/*
 * One try at selecting a tag. With a UID, as cascade levels, only that tag answers. On success the
 * tag's ATQA, SAK, UID and ATS are appended.
 */
gboolean radio_select(Environment *environment, const guint8 *uid, guint length, Reply *reply);
void radio_halt(Environment *environment);
/* Sends a command, without its CRC, to the selected tag. A refusal ends the selection. */
RadioStatus radio_exchange(Environment *environment, const guint8 *bytes, guint length,
                           GByteArray *answer);
/* The kind of a tag's command, for traces and triggers. */
const char *radio_command_kind(guint8 code);
/* The CRC of ISO 14443 type A, whose low byte is sent first. */
guint16 radio_crc(const guint8 *bytes, guint length);
