/* Works out what one burst of bytes is, after it has given no tag. */
#pragma once

#include "protocols/diagnosis/cause.h"
#include "protocols/driver.h"

#define RFID_MAX_BURST 512

/* The bytes of about one tap. */
typedef struct {
    guint8 bytes[RFID_MAX_BURST];
    guint8 follows_pause[RFID_MAX_BURST];
    gsize len;
    gint64 began_at, ended_at;
    gboolean lost_start, lost_end; /* The bytes went on for long, and were cut there */
} RfidBurst;

/* From the least specific to the most. */
typedef enum {
    RFID_FINDING_NONE,
    RFID_FINDING_UNKNOWN_FORMAT,
    RFID_FINDING_NO_ANSWER, /* The right reader sends, but does not answer commands */
    RFID_FINDING_OTHER_CARD,
    RFID_FINDING_BAD_CHECKSUM,
    RFID_FINDING_WRONG_DRIVER,
} RfidFindingKind;

typedef struct {
    RfidFindingKind kind;
    const RfidDriverClass *driver; /* Whose frames they are, except for UNKNOWN_FORMAT */
    guint baud;                    /* At which the bytes were received */
    gboolean is_not_repeated;      /* WRONG_DRIVER: the frame is right, but it came only once */
    gboolean is_certain;           /* Noise is very unlikely to look like this */
    const char *card_name;         /* OTHER_CARD; may be NULL */
    RfidCause cause;               /* UNKNOWN_FORMAT */
} RfidFinding;

/* in_use is the driver that made no tag of the bytes, on a port at this baud rate. */
RfidFinding rfid_burst_examine(const RfidBurst *burst, const RfidDriverClass *in_use, guint baud);
