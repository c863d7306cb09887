/* libnfc's .mfd: the pages of an NTAG or Ultralight, and nothing else. */
#include "image/mfd.h"

#include "image/type2.h"

static gboolean has_type2_size(gsize size)
{
    return size % PAGE_BYTES == 0 && type2_has_size(size / PAGE_BYTES);
}

/* It begins with a UID of four bytes and their check byte. */
static gboolean is_classic(const guint8 *bytes, gsize size)
{
    return (size == 320 || size == 1024 || size == 4096) &&
           (bytes[0] ^ bytes[1] ^ bytes[2] ^ bytes[3]) == bytes[4];
}

gboolean mfd_recognizes(GBytes *contents)
{
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(contents, &size);

    return has_type2_size(size) || is_classic(bytes, size) ||
           (size >= TYPE2_UID_BYTES && type2_has_uid(bytes));
}

static gboolean check(const guint8 *bytes, gsize size, GError **error)
{
    if (is_classic(bytes, size))
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "it is a MIFARE Classic card's dump, and rfidd reads only such a card's ID");
    if (!has_type2_size(size))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "it begins like an .mfd, but no NTAG or Ultralight has %zu bytes; it may "
                         "be cut short, or from a read that failed",
                         size);
    return type2_has_uid(bytes) ||
           rfid_fail(
               error, RFID_ERROR_FAILED,
               "it has the size of an .mfd, but does not begin with a UID and its check bytes");
}

Image *mfd_parse(GBytes *contents, GError **error)
{
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(contents, &size);

    if (!check(bytes, size, error))
        return NULL;

    Image *image = image_new();

    image->count = size / PAGE_BYTES;
    for (gsize page = 0; page < image->count; page++) {
        image->pages[page].state = PAGE_OK;
        memcpy(image->pages[page].data, bytes + page * PAGE_BYTES, PAGE_BYTES);
    }
    type2_complete(image);
    return image;
}
