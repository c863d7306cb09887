/*
 * The driver interface. A driver does no I/O: it is handed bytes, the time and one request at a
 * time, and hands back bytes to send, a deadline and events.
 */
#pragma once

#include "protocols/notes.h"
#include "protocols/strays.h"
#include "protocols/tags/byte-order.h"

/* Times are microseconds on any clock that does not go back. */
#define RFID_MS(ms) ((gint64)(ms)*1000)
#define RFID_NEVER G_MAXINT64

/* The most bytes that one request reads or writes. */
#define RFID_MAX_TRANSFER 256
#define RFID_MAX_CHANNELS 4
#define RFID_MAX_SWITCHES 4

/* If a read-only reader sends an ID again within this time, the tag is being held. */
#define RFID_HOLD RFID_MS(520)
/* The longest time between the repeats of a reader that may_repeat_slowly. */
#define RFID_SLOW_REPEAT RFID_MS(2200)

typedef struct RfidDriver RfidDriver;
typedef struct RfidDriverClass RfidDriverClass;

typedef enum {
    RFID_CAN_PRESENCE = 1 << 0,
    RFID_CAN_READ = 1 << 1,
    RFID_CAN_WRITE = 1 << 2,
    RFID_CAN_LOGIN = 1 << 3,
    RFID_CAN_HALT = 1 << 4,
    RFID_CAN_BEEP = 1 << 5,
    RFID_CAN_LED = 1 << 6,
    RFID_CAN_FIELD_OFF = 1 << 7,
    RFID_CAN_RESET = 1 << 8,
    RFID_CAN_CONFIGURE = 1 << 9,
    RFID_CAN_ALLOW_LIST = 1 << 10,
    RFID_CAN_FACTORY_RESET = 1 << 11,
} RfidCapability;

/* A driver is asked only for what its capabilities promise, and for the first four. */
typedef enum {
    RFID_REQUEST_IDENTIFY, /* Prove that the reader is ours, harming no other */
    RFID_REQUEST_FIELD,    /* on. Repeated as the health check while the reader is disabled */
    RFID_REQUEST_SCAN,     /* One chance to see a tag */
    RFID_REQUEST_FINISH,   /* An operation is over: log out, stream again */
    RFID_REQUEST_SELECT,   /* Make sure that tag is the one in the field, and address it */
    RFID_REQUEST_LOGIN,    /* data */
    RFID_REQUEST_READ,     /* tag, first, count as rfid_driver_span() allows */
    RFID_REQUEST_WRITE,    /* The same, and data and old */
    RFID_REQUEST_HALT,     /* tag */
    RFID_REQUEST_BEEP,     /* count milliseconds, or as many of them as one command allows */
    RFID_REQUEST_FLASH,    /* The same, with the LED in first, counted from 0 */
    RFID_REQUEST_RESET,
    RFID_REQUEST_REPOWER,   /* Take the tag's power for a moment. Refuse it if the reader cannot */
    RFID_REQUEST_FIRST_OWN, /* A driver's header numbers its own requests from here */
} RfidRequestKind;

typedef struct {
    guint kind; /* RfidRequestKind */
    RfidTag tag;
    guint first, count;
    guint8 data[RFID_MAX_TRANSFER];
    gboolean has_old; /* WRITE: old is what the first page holds now */
    guint8 old[RFID_PAGE_SIZE];
    gboolean on;
    gboolean patient; /* IDENTIFY: wait as long as the slowest setting of the reader takes */
    gboolean vouched; /* IDENTIFY: no reader of another kind can be on this line */
    gboolean probing; /* IDENTIFY: a reader that takes no commands must show itself first */
} RfidRequest;

typedef enum {
    RFID_OK,
    RFID_REFUSED,   /* The reader answered no. To SELECT: it sees no tag */
    RFID_OTHER_TAG, /* To SELECT. To LOGIN: the tag was not there, so nothing was sent */
    RFID_LOST,      /* No usable answer; the command may or may not have run */
} RfidOutcome;

typedef struct {
    RfidOutcome outcome;
    guint8 data[RFID_MAX_TRANSFER];
    guint count;             /* BEEP, FLASH: the milliseconds done */
    gboolean has_config;     /* SELECT: data is the configuration page */
    gboolean was_understood; /* WRITE, REFUSED: the answer shows that the command arrived as sent */
    const char *remark;      /* WRITE: a static sentence for the caller, or NULL */
    gboolean answered;       /* LOST: an earlier command of the request was answered */
    gboolean bad_checksum;   /* LOST: the answer came, with a wrong checksum */
    gboolean may_be_slow;    /* IDENTIFY: it may have a setting that makes patience necessary */
    const RfidDriverClass *other; /* IDENTIFY, REFUSED: the kind of reader that answered */
} RfidResult;

typedef enum {
    RFID_TROUBLE_NONE,
    RFID_TROUBLE_ANTENNA,
} RfidTrouble;

typedef enum {
    RFID_EVENT_SEEN,   /* tag on channel; of type 0 where the reader withholds the ID */
    RFID_EVENT_MISSED, /* A chance to see a tag went by, on each channel whose bit is set in missed
                        */
    RFID_EVENT_LEFT,   /* A reader that announces_removal has done so */
    RFID_EVENT_DONE,   /* result of the request */
    RFID_EVENT_BECOME, /* Identified: carry on with rfid_driver_take_successor() */
} RfidEventKind;

typedef struct {
    RfidEventKind kind;
    gint64 time;
    guint channel, missed;
    RfidTag tag;
    RfidResult result;
} RfidEvent;

/* Some of the keys that drivers list in their switches. Ends with NULL. */
typedef struct {
    const char *keys[RFID_MAX_SWITCHES + 1];
} RfidSwitches;

typedef struct {
    RfidTagTypes types;                /* What to look for */
    guint baud;                        /* For read-only readers; 0 for the class's */
    const RfidDriverClass *remembered; /* For auto: what it found last time, or NULL */
    guint8 station;
    gboolean other_stations[256];
    gboolean shared_line;
    RfidSwitches switched_off;
    RfidNotes *notes; /* NULL: the notes last only as long as the driver */
} RfidDriverSettings;

typedef enum {
    RFID_PROBE_NEVER,  /* It has to be named, or another driver turns into it */
    RFID_PROBE_LISTEN, /* Found by the first frame that it sends */
    RFID_PROBE_ASK,    /* Found by IDENTIFY, in the order of the driver table */
} RfidProbe;

struct RfidDriverClass {
    const char *name;
    const char *title;
    const char *silence_hint; /* What to check when the reader does not answer */
    gsize size;               /* Of the instance, which begins with an RfidDriver */
    guint baud;
    guint capabilities;
    RfidTagTypes types;
    RfidProbe probe;
    guint confirm;               /* Reads in a row before an ID counts */
    guint channels;              /* Tags that it can follow at once; 0 is 1 */
    guint held_period_ms;        /* Of a polled reader with a tag that answers; 0 for at once */
    guint scan_period_ms;        /* Of a polled reader with no tag; 0 for one that sends unasked */
    gboolean checksummed;        /* Replies to READ have a checksum */
    gboolean addresses_tags;     /* Commands go to one tag, selected by UID: no other can answer */
    RfidTagTypes may_not_unlock; /* Its manual promises only to set the locks of these */
    gboolean has_stations;
    gboolean is_read_only;       /* It takes no commands, and its detail is an RfidFrameFormat */
    gboolean may_repeat_slowly;  /* Read-only: a held tag may be sent only every 1 to 2 s */
    gboolean announces_removal;  /* Read-only: it sends a tag once, and says when it has left */
    const char *const *switches; /* Its own boolean configuration keys, all true by default */
    const RfidNotesClass *notes;
    gconstpointer detail; /* For drivers that share their code */

    void (*request)(RfidDriver *driver);
    void (*byte)(RfidDriver *driver, guint8 byte);
    void (*timeout)(RfidDriver *driver);
    /* Optional from here on. */
    gboolean (*check_types)(RfidTagTypes types, GError **error); /* Can it serve these together? */
    /* Whether bytes that another driver could not use come from this kind of reader. */
    gboolean (*recognizes)(const guint8 *bytes, gsize len);
    guint (*span)(const RfidTag *tag, guint first, guint count, gboolean writing);
    /* For a line without a checksum: what a WRITE can do if it is damaged. */
    void (*find_strays)(const RfidRequest *request, RfidStrays *strays);
    void (*forget_settings)(RfidNotes *notes); /* Needed if a stray can change the reader */
    /* For a reader that may reverse page 1 of a Hitag: where its notes keep the order. */
    RfidByteOrders *(*byte_orders)(RfidNotes *notes);
    guint8 (*last_byte)(const RfidDriver *driver);
    void (*park)(RfidDriver *driver);
    void (*finalize)(RfidDriver *driver);
};

struct RfidDriver {
    /* For the host to read after every call. The class may change, between twins. */
    const RfidDriverClass *klass;
    GByteArray *output; /* To be sent in one write, and emptied */
    gint64 deadline;
    gint64 quiet_until; /* The host need not read before this time, which saves wake-ups */
    guint baud;
    gboolean flow_control;
    gboolean wants_reopen;  /* Close and open the port, and clear this */
    gboolean notes_changed; /* Save the notes, and clear this */
    RfidTrouble trouble;
    RfidTagTypes visible; /* The types that the reader can see in its present mode */
    char firmware[160];   /* Printable ASCII */

    /* For the host to change. */
    RfidDriverSettings settings;
    gboolean out_of_step; /* A reply to an earlier command may still come */

    /* For the driver. */
    gint64 now;
    gboolean busy;
    RfidRequest request;
    RfidResult result;
    RfidDriver *successor;
    GArray *events;
    RfidNotes own_notes;
};

/* The host's side. */

RfidDriver *rfid_driver_new(const RfidDriverClass *klass, const RfidDriverSettings *settings);
void rfid_driver_free(RfidDriver *driver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfidDriver, rfid_driver_free)

/* Only while no request is under way. Each ends with one RFID_EVENT_DONE or RFID_EVENT_BECOME. */
void rfid_driver_submit(RfidDriver *driver, gint64 now, const RfidRequest *request);
void rfid_driver_feed(RfidDriver *driver, gint64 now, const guint8 *bytes, gsize len);
/*
 * The byte that ends what the driver now awaits, or 0 where every byte matters. The host may hold
 * bytes back until that byte or the deadline, if it feeds them before it ticks.
 */
guint8 rfid_driver_last_byte(const RfidDriver *driver);
/* Does nothing before the deadline. */
void rfid_driver_tick(RfidDriver *driver, gint64 now);
gboolean rfid_driver_next_event(RfidDriver *driver, RfidEvent *event);
RfidDriver *rfid_driver_take_successor(RfidDriver *driver);
/* Leaves in the output what hands the reader back as it powers up. The last call but free. */
void rfid_driver_park(RfidDriver *driver);
/* The baud rate that a new driver of this class starts with. */
guint rfid_driver_baud(const RfidDriverClass *klass, const RfidDriverSettings *settings);
/* Whether one frame is a presentation, and silence after it says nothing of the tag. */
gboolean rfid_driver_announces(const RfidDriverClass *klass);
/* The longest silence of a read-only reader that repeats a held tag; 0 for other readers. */
gint64 rfid_driver_slowest_repeat(const RfidDriverClass *klass);
/* How many of count pages from first the best single command moves. */
guint rfid_driver_span(const RfidDriverClass *klass, const RfidTag *tag, guint first, guint count,
                       gboolean writing);

/* The driver's side. */

gboolean rfid_switches_contain(const RfidSwitches *switches, const char *key);
/* The data of the class's notes. */
gpointer rfid_driver_notes(RfidDriver *driver);
/* NULL for a reader that uses air order. */
RfidByteOrders *rfid_driver_byte_orders(RfidDriver *driver);
void rfid_driver_send(RfidDriver *driver, gconstpointer bytes, gsize len);
void rfid_driver_wait(RfidDriver *driver, gint64 duration);
/* Ends the request, with what the driver has put into its result. */
void rfid_driver_finish(RfidDriver *driver, RfidOutcome outcome);
void rfid_driver_seen(RfidDriver *driver, guint channel, const RfidTag *tag);
void rfid_driver_missed(RfidDriver *driver, guint channel);
void rfid_driver_left(RfidDriver *driver, guint channel);
void rfid_driver_missed_on(RfidDriver *driver, guint channel_bits);
void rfid_driver_become(RfidDriver *driver, RfidDriver *successor);
/* Keeps text as it is, and anything else as hex. */
void rfid_driver_set_firmware(RfidDriver *driver, const guint8 *bytes, gsize len);
