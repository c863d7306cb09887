/* Command and reply frames of the OEM-LF1S, one exchange at a time. */
#pragma once

#include "protocols/hitag-namer.h"
#include "protocols/lf1s/turns.h"
#include "protocols/pace.h"

enum {
    LF1S_VERSION = 0x51,
    LF1S_BUZZER = 0x52,
    LF1S_LED = 0x53,
    LF1S_ANTENNA = 0x54,
    LF1S_EM4100_ID = 0x57,
    LF1S_S_REQUEST = 0x58,
    LF1S_S_SELECT = 0x59,
    LF1S_S_READ_PAGE = 0x5A,
    LF1S_S_WRITE_PAGE = 0x5B,
    LF1S_S_QUIET = 0x5C,
    LF1S_S_LOCK = 0x60,
    LF1S_1_REQUEST = 0x70,
    LF1S_1_SELECT = 0x71,
    LF1S_1_HALT = 0x72,
    LF1S_1_READ_PAGE = 0x75,
    LF1S_1_READ_BLOCK = 0x76,
    LF1S_1_WRITE_PAGE = 0x77,
    LF1S_1_WRITE_BLOCK = 0x78,
};

/* The length byte counts up to 255, and five bytes frame it. */
#define LF1S_MAX_FRAME 260
#define LF1S_ANY_SIZE G_MAXUINT

typedef struct Lf1s Lf1s;

/* Takes a reply: its data, or NULL where the reader answered FAIL. */
typedef void (*Lf1sThen)(Lf1s *self, const guint8 *reply);

typedef enum {
    LF1S_IDLE,
    LF1S_AWAITING,
    LF1S_DOUBTING, /* The reply is whole, unless one of its bytes was doubled */
    LF1S_PAUSING,
    LF1S_DRAINING, /* The reply is lost; the line has to go quiet */
} Lf1sPhase;

struct Lf1s {
    RfidDriver base;

    /* The link. */
    Lf1sPhase phase;
    Lf1sThen then;
    guint8 station; /* Of the next frames */
    guint8 sent[32];
    guint reply_size; /* As expected, and then as it came */
    gint64 sent_at;
    gint64 drain_until;
    guint8 input[LF1S_MAX_FRAME];
    guint input_len;
    guint8 version[LF1S_MAX_FRAME];
    guint version_len;
    RfidReplyTimes times;
    guint losses;

    /* The reader and the Hitag on it. */
    gboolean antenna_off;
    RfidTag hitag;      /* The last one found, with the type whose commands it is selected with */
    guint hitag_misses; /* Scans since it was seen */
    gboolean selected;  /* It may be selected, and so deaf to requests */
    gboolean inherited; /* Whoever had the port before may have left a tag selected */
    RfidHitagNamer namer;
    Lf1sThen after_break;
    guint asked_again;
    guint locks_left; /* From rfid_hitag_s_added_locks() */

    /* The scan. */
    Lf1sTurns turns;
    RfidTagType asked;
    RfidTagTypes to_ask;     /* The requests that this scan has yet to make */
    RfidTagTypes unanswered; /* The Hitag requests that found nothing since the last report */
    RfidTag reported;        /* In this scan */
};

/* Sends a command. Where no reply comes, the request ends with RFID_LOST and then is not called. */
void lf1s_ask(Lf1s *self, guint8 command, const guint8 *data, guint len, guint reply_size,
              Lf1sThen then);
/* Asks for the version, and drops whatever comes before it. */
void lf1s_get_in_step(Lf1s *self, Lf1sThen then);
void lf1s_pause(Lf1s *self, gint64 duration, Lf1sThen then);
/* Whether the first frame to this station holds a byte that makes another reader write. */
gboolean lf1s_station_is_risky(guint8 station);

guint8 lf1s_link_last_byte(const RfidDriver *driver);
void lf1s_link_byte(RfidDriver *driver, guint8 byte);
void lf1s_link_timeout(RfidDriver *driver);
