/* Exchanges with an RWD QT, whose bridge holds our bytes until CTS opens a window for them. */
#pragma once

#include "protocols/hitag-namer.h"
#include "protocols/pace.h"
#include "protocols/rwd-qt/notes.h"
#include "protocols/tags/hitag-s.h"

enum {
    RWD_STATUS = 'S',
    RWD_MESSAGE = 'z',
    RWD_READER_TYPE = 'v',
    RWD_PROGRAM_EEPROM = 'P',
    RWD_FACTORY_RESET = 'F',
    RWD_READ_PAGE = 'R',
    RWD_READ_BLOCK = 'r',
    RWD_WRITE_PAGE = 'W',
    RWD_WRITE_BLOCK = 'w',
};

/* The arguments of RWD_FACTORY_RESET. */
enum {
    RWD_FACTORY_KEY_1 = 0x55,
    RWD_FACTORY_KEY_2 = 0xAA
};

/* The bits of the acknowledge byte. The relay's, 0x10, tells us nothing. */
enum {
    RWD_ACK_EEPROM_ERROR = 0x01,
    RWD_ACK_TAG_OK = 0x02,
    RWD_ACK_RX_OK = 0x04,
    RWD_ACK_RS232_ERROR = 0x08,
    RWD_ACK_ANTENNA_FAULT = 0x20,
    RWD_ACK_FIXED = 0xC0,
};

/* The banner's first letter. */
enum {
    RWD_MODE_HITAG2 = 'a',
    RWD_MODE_HITAG1 = 'b',
    RWD_MODE_READ_ONLY = 'c'
};

/* A block of four pages, or the ID of an MCRF200. */
#define RWD_MAX_DATA 16
/* A reply of 5 bytes or of 16, told apart by its first two and by the pause after it. */
#define RWD_READ_ONLY_ID G_MAXUINT

typedef struct Rwd Rwd;
typedef void (*RwdThen)(Rwd *self);

typedef enum {
    RWD_IDLE,
    RWD_AWAITING_BANNER,
    RWD_AWAITING_ACK,
    RWD_AWAITING_DATA,
    RWD_AWAITING_SILENCE, /* The data is complete, unless it was shifted by a byte */
    RWD_PAUSING,
} RwdPhase;

struct Rwd {
    RfidDriver base;
    RwdNotes *notes;

    /* The link. */
    RwdPhase phase;
    RwdThen then;
    guint8 command[2 + RWD_MAX_DATA];
    guint command_len;
    guint reply_size;
    guint tries_left;
    gint64 unanswered_since;
    gint64 answered_at;
    RfidPace pace; /* Of all commands, as the polling cycle delays them alike */
    RfidReplyTimes times;
    guint polling_delay_ms; /* As far as we know */
    guint antenna_faults;
    gboolean strayed;       /* Something else came before the acknowledge byte */
    gboolean may_be_behind; /* A lone byte was taken for a reply, and noise looks the same */
    gboolean met_mcrf200;
    guint8 unshifted[RWD_MAX_DATA]; /* The last data that silence followed */
    gboolean knows_cycle;           /* A command other than the banner's has been answered */
    gint64 first_lost_at;           /* When one was sent that was lost before that */
    char text[160];
    guint text_len;

    /* The last reply. */
    char mode;
    guint8 ack;
    guint8 data[RWD_MAX_DATA];
    guint data_len;

    /* The scan. */
    RfidHitagNamer namer;
    guint8 uid[RFID_UID_SIZE];
    RfidTagType last_read_only; /* The type of the last EM4100 or MCRF200 */
};

/* Where no usable reply comes, the request ends with RFID_LOST and then is not called. */

void rwd_ask(Rwd *self, const guint8 *command, guint len, guint reply_size, RwdThen then);
/* Asks for the banner, up to tries times, and drops whatever comes before it. */
void rwd_ask_banner(Rwd *self, guint tries, RwdThen then);
/* Sends a command that has no reply, and waits for as long as a reply could take. */
void rwd_tell(Rwd *self, const guint8 *command, guint len, RwdThen then);
/* Sends nothing for this long. */
void rwd_pause(Rwd *self, gint64 duration, RwdThen then);
/* Whether the last reply is that of a tag command that worked. */
gboolean rwd_tag_answered(const Rwd *self);
/* Works out the visible types from the mode. */
void rwd_update_visible(Rwd *self);

void rwd_link_byte(RfidDriver *driver, guint8 byte);
void rwd_link_timeout(RfidDriver *driver);
