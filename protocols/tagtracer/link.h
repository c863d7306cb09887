/* The TagTracer Multi's two modes, and one exchange at a time in command mode. */
#pragma once

#include "protocols/tagtracer/line.h"
#include "protocols/tagtracer/sightings.h"

/* Upper case throughout: "v" would write an RWD QT's EEPROM. */
#define TAGTRACER_AUTO_MODE "C"
#define TAGTRACER_RESET "X"
#define TAGTRACER_POWER_SAVE "P"
#define TAGTRACER_VERSION "V"
#define TAGTRACER_READ "R"
#define TAGTRACER_WRITE "W"
#define TAGTRACER_LOGIN "L"
/* No command to any reader but the RWD QT's banner, and no digit to end a half-sent write. */
#define TAGTRACER_WAKE "z"

/* The configuration key. By the manual, each byte of an EM4100's ID comes with its bits mirrored.
 */
#define TAGTRACER_MIRROR_KEY "MirrorEm4100"

typedef struct TagTracer TagTracer;

/* Takes a reply, or NULL where the step before had none. */
typedef void (*TagTracerThen)(TagTracer *self, const TagTracerLine *line);

typedef enum {
    TAGTRACER_IDLE,
    TAGTRACER_WAKING,
    TAGTRACER_SETTLING, /* Awake; some firmware goes on to answer the wake character too */
    TAGTRACER_AWAITING,
    TAGTRACER_LISTENING,
} TagTracerPhase;

struct TagTracer {
    RfidDriver base;

    /* The link. */
    TagTracerPhase phase;
    TagTracerThen then;
    TagTracerThen when_in_step;
    TagTracerLineKind expected;
    gboolean streaming;
    RfidTag last_named; /* In auto mode. Commands go to this tag */
    guint8 command;     /* The first letter of the last one */
    char text[64];
    guint text_len;
    gint64 sent_at;
    gint64 answered_at;
    gboolean woke_again;
    guint losses;
    RfidReplyTimes times;

    /* The reader and the tag on it. */
    gboolean identified;
    TagTracerSightings sightings;
    guint listens;    /* For the tag that is being selected */
    RfidTag stranger; /* Another tag than the one addressed, heard once */
    gboolean logged_in;
    gboolean login_is_spent; /* Its operation is over, and the logout has not been answered */
    gboolean login_in_doubt; /* The reader may have restarted since */
    guint8 password[RFID_PAGE_SIZE];
};

/* Where no reply comes, the request ends with RFID_LOST and then is not called. */

/* Goes to command mode. Where replies may be running behind, it also waits them out. */
void tagtracer_enter_command_mode(TagTracer *self, TagTracerThen then);
/* then gets the expected line, or "N". */
void tagtracer_ask(TagTracer *self, const char *command, TagTracerLineKind expected,
                   TagTracerThen then);
/* Goes to auto mode, where it is not there yet. */
void tagtracer_stream(TagTracer *self);
/* then gets the next tag line, with its ID in standard order, or NULL at the driver's deadline. */
void tagtracer_listen(TagTracer *self, TagTracerThen then);

void tagtracer_link_byte(RfidDriver *driver, guint8 byte);
void tagtracer_link_timeout(RfidDriver *driver);
