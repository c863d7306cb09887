/*
 * Commands to a PN532, one at a time, and the opening that wakes it and clears the line.
 *
 * A reply names its command's code and nothing more, so a late reply to one read would pass for the
 * reply to the next. After any loss the link is therefore opened again: replies come in order, so
 * when the version has come, no older reply is left. The chip's ACKs are not needed for anything.
 */
#include "protocols/pn532/link.h"

/* The slowest command waits 51 ms for a tag, and a USB bridge may hold bytes for 255 ms. */
#define REPLY_TIMEOUT RFID_MS(350)
#define OPENING_TIMEOUT RFID_MS(150)
/* Together 1.6 s. On a Raspberry Pi's USB, the first bytes after an open can take over a second. */
#define PATIENT_TRIES 10
#define QUICK_TRIES 2
#define AFTER_ABORT RFID_MS(12)
#define REST_OF_ACK RFID_MS(20)
#define WAKE_BYTES 10
#define BYTE_TIME ((gint64)10 * G_USEC_PER_SEC / PN532_BAUD + 1)
/* Scans go on all day, so the host sleeps until their replies have probably come whole. */
#define QUIET_IN_POLL RFID_MS(9)
#define QUIET_IN_SCAN RFID_MS(5)
/* The host's timers may be this late. */
#define TIMER_SLACK 1200

enum {
    GET_FIRMWARE_VERSION = 0x02,
    SAM_CONFIGURATION = 0x14,
};

enum {
    CHIP_PN532 = 0x32,
    VERSION_SIZE = 4,
    NORMAL_MODE = 0x01,
    ITEM_RETRIES = 0x05,
    POLL_RETRIES = 2, /* The chip's default is to poll until a tag comes */
    SYNTAX_ERROR = 0x7F,
};

static void wait_for(Pn532Link *link, Pn532Phase phase, gint64 duration)
{
    link->phase = phase;
    link->driver.quiet_until = 0;
    rfid_driver_wait(&link->driver, duration);
}

void pn532_link_pause(Pn532Link *link, gint64 duration, Pn532Step then)
{
    link->then = then;
    wait_for(link, PN532_PAUSING, duration);
}

void pn532_link_send(Pn532Link *link, const guint8 *command, gsize len, Pn532Step then)
{
    pn532_frame_append(link->driver.output, command, len);
    link->parser = (Pn532Parser){0};
    link->code = command[0];
    link->then = then;
    wait_for(link, PN532_WAITING, REPLY_TIMEOUT);
    if (link->driver.request.kind == RFID_REQUEST_SCAN)
        link->driver.quiet_until =
            link->driver.now +
            (link->code == PN532_IN_LIST_PASSIVE_TARGET ? QUIET_IN_POLL : QUIET_IN_SCAN);
}

void pn532_link_lose(Pn532Link *link)
{
    link->phase = PN532_IDLE;
    link->is_ready = FALSE;
    rfid_driver_finish(&link->driver, RFID_LOST);
}

/* The opening. */

/* Zeros only: the 55 55 that other hosts wake the chip with can be a write at 9600 baud. */
static void wake(Pn532Link *link)
{
    static const guint8 zeros[WAKE_BYTES];

    rfid_driver_send(&link->driver, zeros, sizeof zeros);
}

static void on_set_up(Pn532Link *link)
{
    link->is_ready = TRUE;
    link->when_ready(link);
}

static void on_normal_mode(Pn532Link *link)
{
    pn532_link_send(link,
                    PN532_COMMAND(PN532_RF_CONFIGURATION, ITEM_RETRIES, 0x00, 0x01, POLL_RETRIES),
                    on_set_up);
}

static void on_version(Pn532Link *link)
{
    if (link->reply_len != VERSION_SIZE || link->reply[0] != CHIP_PN532) {
        pn532_link_lose(link);
        return;
    }
    link->is_proven = TRUE;
    g_snprintf(link->driver.firmware, sizeof link->driver.firmware, "PN532 %u.%u", link->reply[1],
               link->reply[2]);
    /* Until it is in normal mode, the chip goes back to sleep after each command. */
    wake(link);
    pn532_link_send(link, PN532_COMMAND(SAM_CONFIGURATION, NORMAL_MODE), on_normal_mode);
}

static void ask_version(Pn532Link *link)
{
    link->tries_left--;
    wake(link);
    pn532_link_send(link, PN532_COMMAND(GET_FIRMWARE_VERSION), on_version);
    wait_for(link, PN532_OPENING, OPENING_TIMEOUT);
}

static void abort_and_ask(Pn532Link *link)
{
    pn532_frame_append_ack(link->driver.output);
    pn532_link_pause(link, AFTER_ABORT, ask_version);
}

void pn532_link_open(Pn532Link *link, Pn532Step then)
{
    const RfidRequest *request = &link->driver.request;
    gboolean is_quick = link->is_proven || (request->probing && !request->patient);

    link->is_ready = FALSE;
    link->driver.out_of_step = FALSE;
    link->when_ready = then;
    link->tries_left = is_quick ? QUICK_TRIES : PATIENT_TRIES;
    if (link->is_proven)
        abort_and_ask(link);
    else
        ask_version(link);
}

/* Replies. */

static void deliver(Pn532Link *link)
{
    link->phase = PN532_IDLE;
    link->driver.result.answered = TRUE;
    link->driver.result.bad_checksum = FALSE;
    link->then(link);
}

/* How long to wait for a byte that is left over. See check_extra_byte(). */
static gint64 checking_time(const Pn532Link *link)
{
    gboolean has_two_zeros = memmem(link->reply, link->reply_len, "\0\0", 2) != NULL;

    return (has_two_zeros || link->may_lack_zero) && link->driver.request.kind == RFID_REQUEST_READ
               ? 2 * BYTE_TIME
               : 0;
}

static void take_body(Pn532Link *link)
{
    const Pn532Parser *parser = &link->parser;

    if (parser->length >= 2 && parser->body[0] == PN532_TO_HOST &&
        parser->body[1] == link->code + 1) {
        link->reply_len = parser->length - 2;
        memcpy(link->reply, parser->body + 2, link->reply_len);
        link->extra_bytes = 0;
        link->may_lack_zero = parser->body[parser->length] == 0;
        if (link->phase == PN532_OPENING)
            deliver(link);
        else
            wait_for(link, PN532_CHECKING, checking_time(link));
    } else if (link->phase == PN532_WAITING && parser->body[0] == SYNTAX_ERROR) {
        link->driver.result.answered = TRUE;
        pn532_link_lose(link);
    }
}

/*
 * A zero too many shifts a frame's data, and once in 256 times the frame still looks whole. Only
 * the byte left over shows it. But some boards send their ACK after the reply. Then a frame that
 * has lost a zero ends with the ACK's first byte, and only the short ACK shows it.
 */
static void check_extra_byte(Pn532Link *link, Pn532FrameKind kind)
{
    link->extra_bytes++;
    if (kind == PN532_FRAME_ACK && link->may_lack_zero && link->extra_bytes < PN532_ACK_SIZE - 1)
        pn532_link_lose(link);
    else if (kind == PN532_FRAME_ACK)
        deliver(link);
    else if (link->extra_bytes == 1)
        rfid_driver_wait(&link->driver, REST_OF_ACK);
}

void pn532_link_byte(RfidDriver *driver, guint8 byte)
{
    Pn532Link *link = (Pn532Link *)driver;
    Pn532FrameKind kind = pn532_parser_feed(&link->parser, byte);

    if (link->phase == PN532_IDLE || link->phase == PN532_PAUSING)
        return;
    if (link->phase == PN532_CHECKING) {
        check_extra_byte(link, kind);
    } else if (kind == PN532_FRAME_BODY) {
        take_body(link);
    } else if (kind == PN532_FRAME_DAMAGED) {
        driver->result.bad_checksum = TRUE;
        if (link->phase == PN532_WAITING)
            pn532_link_lose(link);
    } else if (link->parser.missing && link->phase == PN532_WAITING) {
        driver->quiet_until = driver->now + link->parser.missing * BYTE_TIME - TIMER_SLACK;
    }
}

void pn532_link_timeout(RfidDriver *driver)
{
    Pn532Link *link = (Pn532Link *)driver;

    if (link->phase == PN532_PAUSING) {
        link->phase = PN532_IDLE;
        link->then(link);
    } else if (link->phase == PN532_CHECKING && !link->extra_bytes) {
        deliver(link);
    } else if (link->phase == PN532_OPENING && link->tries_left) {
        abort_and_ask(link);
    } else if (link->phase != PN532_IDLE) {
        pn532_link_lose(link);
    }
}
