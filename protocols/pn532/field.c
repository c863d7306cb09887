/* The PN532's field: switching it, selecting the tag in it, and sending that tag commands. */
#include "protocols/pn532/field.h"

#include "protocols/tags/type2-models.h"

/* ISO 14443 gives a tag 5 ms without a field to reset. */
#define RESET_TIME RFID_MS(6)

enum {
    IN_DATA_EXCHANGE = 0x40,
    IN_COMMUNICATE_THRU = 0x42,
};

enum {
    ITEM_FIELD = 0x01,
    TARGET = 0x01,
    TYPE_A = 0x00,
    STATUS_DONE = 0x00,
    CRC_SIZE = 2,
    SAK_ISO14443_4 = 0x20,
    SAK_CLASSIC = 0x19, /* Any of these. MIFARE Mini and Plus count as Classic */
};

/* Places in the reply to a poll. */
enum {
    AT_COUNT,
    AT_SAK = 4,
    AT_UID_SIZE,
    AT_UID,
};

void pn532_field_forget(Pn532Field *field)
{
    field->selected = (RfidTag){0};
    field->is_reset = FALSE;
}

static void on_off(Pn532Link *link)
{
    Pn532Field *field = (Pn532Field *)link;

    field->is_reset = TRUE;
    pn532_link_pause(link, RESET_TIME, field->answered);
}

void pn532_field_switch(Pn532Field *field, gboolean on, Pn532Step then)
{
    if (!on)
        pn532_field_forget(field);
    field->answered = then;
    pn532_link_send(&field->link, PN532_COMMAND(PN532_RF_CONFIGURATION, ITEM_FIELD, on),
                    on ? then : on_off);
}

/* Selecting. */

static RfidTagType type_of(guint8 sak)
{
    if (sak & SAK_ISO14443_4)
        return RFID_TAG_ISO14443_4;
    if (sak & SAK_CLASSIC)
        return RFID_TAG_MIFARE_CLASSIC;
    return sak ? 0 : RFID_TAG_NTAG;
}

/* A smart card's ATS follows its UID. */
static gboolean is_target(const guint8 *reply, guint len)
{
    if (len <= AT_UID || reply[AT_COUNT] != 1)
        return FALSE;

    guint size = reply[AT_UID_SIZE];
    return (size == 4 || size == 7 || size == 10) && len >= AT_UID + size;
}

static void send_poll(Pn532Link *link);

static void on_poll(Pn532Link *link)
{
    Pn532Field *field = (Pn532Field *)link;
    const guint8 *reply = link->reply;

    if (link->reply_len == 1 && reply[AT_COUNT] == 0) {
        (--field->polls_left ? send_poll : field->then)(link);
        return;
    }
    if (!is_target(reply, link->reply_len)) {
        pn532_link_lose(link);
        return;
    }

    RfidTagType type = type_of(reply[AT_SAK]);
    field->is_reset = FALSE;
    if (type)
        field->selected = rfid_tag_make_sized(type, reply + AT_UID, reply[AT_UID_SIZE]);
    field->then(link);
}

static void send_poll(Pn532Link *link)
{
    pn532_link_send(link, PN532_COMMAND(PN532_IN_LIST_PASSIVE_TARGET, 1, TYPE_A), on_poll);
}

static void switch_on_and_poll(Pn532Link *link)
{
    pn532_field_switch((Pn532Field *)link, TRUE, send_poll);
}

/* A tag that has been selected or halted does not answer a poll until it has lost power. */
void pn532_field_select(Pn532Field *field, guint polls, Pn532Step then)
{
    field->polls_left = polls;
    field->then = then;
    if (field->is_reset)
        send_poll(&field->link);
    else
        pn532_field_switch(field, FALSE, switch_on_and_poll);
}

/* Commands to the tag. */

static void on_answer(Pn532Link *link)
{
    Pn532Field *field = (Pn532Field *)link;

    if (!link->reply_len) {
        pn532_link_lose(link);
        return;
    }
    if (link->reply[0] != STATUS_DONE)
        pn532_field_forget(field);
    field->answered(link);
}

/*
 * InDataExchange understands the four bits that acknowledge a write, but it takes GET_VERSION for a
 * login to a Classic card. So it carries only the commands that MIFARE cards have too.
 */
void pn532_field_ask(Pn532Field *field, const guint8 *command, gsize len, Pn532Step then)
{
    gboolean is_mifare = command[0] == RFID_TYPE2_READ || command[0] == RFID_TYPE2_WRITE;
    guint8 bytes[4 + RFID_PAGE_SIZE] = {is_mifare ? IN_DATA_EXCHANGE : IN_COMMUNICATE_THRU, TARGET};
    gsize head = is_mifare ? 2 : 1;

    g_assert(head + len <= sizeof bytes);
    memcpy(bytes + head, command, len);
    field->answered = then;
    pn532_link_send(&field->link, bytes, head + len, on_answer);
}

/* Over data that ends with its own CRC, the result is 0. */
static guint16 crc_a(const guint8 *bytes, gsize len)
{
    guint16 crc = 0x6363;

    for (gsize i = 0; i < len; i++) {
        guint8 mixed = bytes[i] ^ crc;

        mixed ^= mixed << 4;
        crc = crc >> 8 ^ mixed << 8 ^ mixed << 3 ^ mixed >> 4;
    }
    return crc;
}

/* The chip leaves the tag's CRC on if an earlier program has told it to. */
const guint8 *pn532_field_answer(const Pn532Field *field, gsize size)
{
    const guint8 *data = field->link.reply + 1;
    gsize len = field->link.reply_len - 1;
    gboolean fits = len == size || (len == size + CRC_SIZE && crc_a(data, len) == 0);

    return field->selected.type && fits ? data : NULL;
}
