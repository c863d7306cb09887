/* The data area of a Type 2 tag: where its NDEF message is, and how a new one is laid out. */
#include "protocols/ndef/area.h"

#include "common/error.h"
#include "common/hex.h"

#define AREA_START (RFID_NDEF_FIRST_PAGE * RFID_PAGE_SIZE)

enum {
    CC_MAGIC = 0xE1,
    CC_VERSION = 0x10, /* The high digit is the major version */
    CC_SIZE_UNIT = 8,
    CC_WRITE_ACCESS = 0x0F,
    CC_PROPRIETARY = 0x08,
};

/* The area is a list of blocks, each a type, a length and a value. */
enum {
    TLV_PADDING = 0x00,
    TLV_LOCK_CONTROL = 0x01,
    TLV_MEMORY_CONTROL = 0x02,
    TLV_MESSAGE = 0x03,
    TLV_PROPRIETARY = 0xFD,
    TLV_END = 0xFE,
    LONG_LENGTH = 0xFF, /* Two bytes follow */
    CONTROL_SIZE = 3,
};

gboolean rfid_ndef_read_cc(const guint8 cc[RFID_PAGE_SIZE], guint *end, GError **error)
{
    g_autofree char *hex = rfid_hex_format(cc, RFID_PAGE_SIZE);

    *end = MIN(AREA_START + cc[2] * CC_SIZE_UNIT, RFID_NDEF_MEMORY_SIZE);
    if (cc[0] != CC_MAGIC)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "The tag is not formatted for NDEF: its page 3 is %s. %s", hex,
                         g_str_equal(hex, "00000000")
                             ? "Writing a message with force formats it."
                             : "That page cannot be cleared, so use another tag.");
    if (cc[1] >> 4 != CC_VERSION >> 4)
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                         "The tag has NDEF layout %u.%u, and rfidd knows only 1.x. Read and write "
                         "its pages instead.",
                         cc[1] >> 4, cc[1] & 0x0F);
    return TRUE;
}

gboolean rfid_ndef_cc_is_writable(const guint8 cc[RFID_PAGE_SIZE], gboolean logged_in)
{
    guint access = cc[3] & CC_WRITE_ACCESS;

    return access == 0 || (access == CC_PROPRIETARY && logged_in);
}

guint rfid_ndef_make_cc(guint end, guint8 cc[RFID_PAGE_SIZE])
{
    memcpy(cc, (guint8[]){CC_MAGIC, CC_VERSION, (end - AREA_START) / CC_SIZE_UNIT, 0},
           RFID_PAGE_SIZE);
    return AREA_START + cc[2] * CC_SIZE_UNIT;
}

/* The first place from here on that holds data, or the end. */
static guint skip_reserved(const RfidNdefArea *area, guint at)
{
    while (at < area->end && area->reserved[at])
        at++;
    return at;
}

static guint count_free(const RfidNdefArea *area, guint at)
{
    guint count = 0;

    for (; at < area->end; at++)
        count += !area->reserved[at];
    return count;
}

/* Searching. */

typedef struct {
    RfidNdefArea *area;
    const guint8 *memory;
    guint known;
    guint at;
} Search;

/* FALSE if the area ends first, or if more of the memory is needed. */
static gboolean take(Search *search, guint8 *bytes, guint count)
{
    RfidNdefArea *area = search->area;

    for (guint i = 0; i < count; i++, search->at++) {
        search->at = skip_reserved(area, search->at);
        if (search->at >= area->end)
            return FALSE;
        bytes[i] = search->at < search->known ? search->memory[search->at] : 0;
    }
    if (search->at > search->known)
        area->needed = search->at;
    return !area->needed;
}

/* Takes a block's length and its value, which it leaves in the area's message. */
static gboolean take_value(Search *search, guint *length)
{
    guint8 bytes[2];

    if (!take(search, bytes, 1))
        return FALSE;
    *length = bytes[0];
    if (*length == LONG_LENGTH) {
        if (!take(search, bytes, 2))
            return FALSE;
        *length = bytes[0] << 8 | bytes[1];
    }
    return take(search, search->area->message, *length);
}

/* The value is a position in blocks and bytes, a size, and the size of those blocks. */
static void reserve(RfidNdefArea *area, guint8 type, const guint8 *value)
{
    guint first = ((value[0] >> 4) << (value[2] & 0x0F)) + (value[0] & 0x0F);
    guint size = value[1] ? value[1] : 256;

    if (type == TLV_LOCK_CONTROL)
        size = (size + 7) / 8;
    for (guint at = first; at < MIN(first + size, area->end); at++)
        area->reserved[at] = TRUE;
}

void rfid_ndef_area_search(RfidNdefArea *area, const guint8 *memory, guint known, guint end)
{
    Search search = {area, memory, known, AREA_START};
    guint8 type;

    *area = (RfidNdefArea){.end = end, .start = AREA_START};
    while (take(&search, &type, 1) && type != TLV_END) {
        guint length = 0;

        if (type == TLV_PADDING)
            continue;
        if (type == TLV_MESSAGE)
            area->start = search.at - 1;
        if (!take_value(&search, &length)) {
            area->problem = type == TLV_MESSAGE
                                ? "its length goes past the end of the tag's data area"
                                : "the pages hold other data, which goes past the end of the area";
            return;
        }
        if (type == TLV_MESSAGE) {
            area->length = length;
            return;
        }
        gboolean is_control = type <= TLV_MEMORY_CONTROL && length == CONTROL_SIZE;
        if (is_control)
            reserve(area, type, area->message);
        /* A new message goes after the blocks that have a meaning. */
        if (is_control || type == TLV_PROPRIETARY)
            area->start = search.at;
    }
}

/* Laying out. */

guint rfid_ndef_area_capacity(const RfidNdefArea *area)
{
    guint room = count_free(area, area->start);

    if (room >= LONG_LENGTH + 4)
        return room - 4;
    return MIN(MAX(room, 2) - 2, LONG_LENGTH - 1);
}

/* Returns the place that it used. */
static guint put(const RfidNdefArea *area, RfidNdefLayout *layout, guint *next, guint8 byte)
{
    guint at = skip_reserved(area, *next);

    *next = at + 1;
    if (at < area->end) {
        layout->data[at / RFID_PAGE_SIZE][at % RFID_PAGE_SIZE] = byte;
        layout->pages |= RFID_PAGE(at / RFID_PAGE_SIZE);
    }
    return at;
}

/* Returns the place of the length's first byte. */
static guint put_message(const RfidNdefArea *area, RfidNdefLayout *layout, const guint8 *bytes,
                         guint length)
{
    guint next = area->start;

    put(area, layout, &next, TLV_MESSAGE);

    guint length_at = put(area, layout, &next, MIN(length, LONG_LENGTH));
    if (length >= LONG_LENGTH) {
        put(area, layout, &next, length >> 8);
        put(area, layout, &next, length);
    }
    for (guint i = 0; i < length; i++)
        put(area, layout, &next, bytes[i]);
    /* A message that fills the area needs no end mark. */
    put(area, layout, &next, TLV_END);
    for (; next < area->end && next % RFID_PAGE_SIZE; next++)
        if (!area->reserved[next])
            layout->data[next / RFID_PAGE_SIZE][next % RFID_PAGE_SIZE] = 0;
    return length_at;
}

gboolean rfid_ndef_area_lay_out(const RfidNdefArea *area, const guint8 *memory,
                                const GByteArray *message, RfidNdefLayout *layout, GError **error)
{
    if (message->len > rfid_ndef_area_capacity(area) || count_free(area, area->start) < 2)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The message does not fit: it has %u bytes, and this tag has room for %u. "
                         "Shorten it, or use a larger tag.",
                         message->len, rfid_ndef_area_capacity(area));

    layout->pages = RFID_NO_PAGES;
    memcpy(layout->data, memory, sizeof layout->data);
    layout->length_page = put_message(area, layout, NULL, 0) / RFID_PAGE_SIZE;
    memcpy(layout->emptied, layout->data[layout->length_page], RFID_PAGE_SIZE);
    put_message(area, layout, message->data, message->len);
    return TRUE;
}
