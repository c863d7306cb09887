/* The RWD QT's commands that write to a tag, and what they become if a byte is damaged. */
#include "protocols/rwd-qt/write.h"

#include "protocols/tags/hitag1.h"

#define HITAG2_PAGES 8

guint rwd_pages_to_end_of_block(guint page)
{
    return RFID_BLOCK_PAGES - page % RFID_BLOCK_PAGES;
}

guint rwd_encode_write(const RfidRequest *request, guint8 command[RWD_MAX_WRITE])
{
    guint size = request->count * RFID_PAGE_SIZE;

    command[0] = request->count > 1 ? RWD_WRITE_BLOCK : RWD_WRITE_PAGE;
    command[1] = request->first;
    memcpy(command + 2, request->data, size);
    return 2 + size;
}

/* Returns the length of the command that begins at bytes. An unknown byte is a command by itself.
 */
static gsize interpret_command(const guint8 *bytes, gsize len, gboolean is_hitag2,
                               RfidStrays *strays)
{
    gboolean is_block_write = bytes[0] == RWD_WRITE_BLOCK && !is_hitag2;

    if (bytes[0] == RWD_PROGRAM_EEPROM || bytes[0] == RWD_READER_TYPE) {
        strays->changes_reader = TRUE;
        return bytes[0] == RWD_PROGRAM_EEPROM ? 3 : 2;
    }
    if (bytes[0] == RWD_FACTORY_RESET) {
        strays->changes_reader |=
            len > 2 && bytes[1] == RWD_FACTORY_KEY_1 && bytes[2] == RWD_FACTORY_KEY_2;
        return 3;
    }
    if (bytes[0] == RWD_READ_PAGE || (bytes[0] == RWD_READ_BLOCK && !is_hitag2))
        return 2;
    if ((bytes[0] != RWD_WRITE_PAGE && !is_block_write) || len < 2)
        return 1;

    guint page = bytes[1] % (is_hitag2 ? HITAG2_PAGES : RFID_HITAG_PAGES);
    gsize count = is_block_write ? rwd_pages_to_end_of_block(page) : 1;
    gsize size = 2 + count * RFID_PAGE_SIZE;
    for (gsize i = 0; i < count && size <= len; i++)
        rfid_strays_add(strays, page + i, bytes + 2 + i * RFID_PAGE_SIZE);
    return size;
}

/* Commands have no framing, so the bytes that a damaged one leaves over run as further commands. */
static void interpret(const guint8 *bytes, gsize len, gconstpointer tag, RfidStrays *strays)
{
    for (gsize at = 0; at < len;)
        at += interpret_command(bytes + at, len - at,
                                ((const RfidTag *)tag)->type == RFID_TAG_HITAG2, strays);
}

void rwd_find_strays(const RfidRequest *request, RfidStrays *strays)
{
    guint8 command[RWD_MAX_WRITE];

    rfid_strays_find(strays, command, rwd_encode_write(request, command), interpret, &request->tag);
}
