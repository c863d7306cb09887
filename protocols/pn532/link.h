/* Commands to a PN532, one at a time, and the opening that wakes it and clears the line. */
#pragma once

#include "protocols/driver.h"
#include "protocols/pn532/frame.h"

#define PN532_BAUD 115200

/* The bytes of a command, as two arguments. */
#define PN532_COMMAND(...) (const guint8[]){__VA_ARGS__}, sizeof((const guint8[]){__VA_ARGS__})

enum {
    PN532_RF_CONFIGURATION = 0x32,
    PN532_IN_LIST_PASSIVE_TARGET = 0x4A,
};

typedef struct Pn532Link Pn532Link;
typedef void (*Pn532Step)(Pn532Link *link);

typedef enum {
    PN532_IDLE,
    PN532_PAUSING,
    PN532_OPENING, /* Waiting for the version, and ignoring whatever else comes */
    PN532_WAITING,
    PN532_CHECKING, /* The reply has come, and more bytes would put it in doubt */
} Pn532Phase;

/* The start of the driver's instance. */
struct Pn532Link {
    RfidDriver driver;
    /* The chip is awake and set up, and owes no reply. Every loss clears this. */
    gboolean is_ready;
    /* What followed the code in the last reply. */
    guint8 reply[G_MAXUINT8];
    guint reply_len;

    /* Private. */
    Pn532Parser parser;
    Pn532Phase phase;
    Pn532Step then, when_ready;
    guint8 code;
    guint tries_left;
    gboolean is_proven;
    guint extra_bytes;
    gboolean may_lack_zero; /* The checksum was 0, as it seems to be after a lost zero */
};

/* Each of these goes on with then, or ends the request with RFID_LOST. */

/* Makes the link ready, from any state of the chip. */
void pn532_link_open(Pn532Link *link, Pn532Step then);
void pn532_link_send(Pn532Link *link, const guint8 *command, gsize len, Pn532Step then);
void pn532_link_pause(Pn532Link *link, gint64 duration, Pn532Step then);

/* Ends the request with RFID_LOST, after a reply that makes no sense. */
void pn532_link_lose(Pn532Link *link);

/* For the driver's class. */
void pn532_link_byte(RfidDriver *driver, guint8 byte);
void pn532_link_timeout(RfidDriver *driver);
