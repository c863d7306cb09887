/* What other tools' dumps of NTAG and Ultralight tags leave unsaid. */
#include "image/type2.h"

#include "common/hex.h"

#define CASCADE_TAG 0x88
#define STATIC_LOCK_PAGE 2

typedef struct {
    guint pages;
    guint secret_pages; /* the last ones, which hold a password or key and are never shown */
    gboolean has_configuration; /* in the two pages before those */
} Size;

static const Size *find_size(guint pages)
{
    static const Size sizes[] = {{16, 0, FALSE}, {20, 2, TRUE},  {41, 2, TRUE},  {42, 0, FALSE},
                                 {45, 2, TRUE},  {48, 4, FALSE}, {135, 2, TRUE}, {231, 2, TRUE}};

    for (guint i = 0; i < G_N_ELEMENTS(sizes); i++)
        if (sizes[i].pages == pages)
            return &sizes[i];
    return NULL;
}

gboolean type2_has_size(guint pages)
{
    return find_size(pages) != NULL;
}

gboolean type2_has_uid(const guint8 *bytes)
{
    return (bytes[0] ^ bytes[1] ^ bytes[2] ^ bytes[3]) == CASCADE_TAG &&
           (bytes[4] ^ bytes[5] ^ bytes[6] ^ bytes[7]) == bytes[8];
}

static gboolean is_zero(const Page *page)
{
    return memcmp(page->data, (guint8[PAGE_BYTES]){0}, PAGE_BYTES) == 0;
}

void type2_complete(Image *image)
{
    const Size *size = find_size(image->count);
    guint shown = image->count - size->secret_pages;
    g_autofree char *start = rfid_hex_format(image->pages[0].data, 3);
    g_autofree char *rest = image_page_hex(image, 1);
    g_autofree char *id = g_strconcat(start, rest, NULL);

    image->type = TYPE2_TYPE;
    image->id = g_intern_string(id);
    for (guint page = shown; page < image->count; page++)
        if (is_zero(&image->pages[page]))
            image->pages[page].state = PAGE_PROTECTED;
    /* A configuration of zeros would ask for the password from page 0. It was hidden instead. */
    if (!size->has_configuration || !is_zero(&image->pages[shown - 2]))
        return;
    for (guint page = shown - 1; page > 0 && is_zero(&image->pages[page]); page--)
        if (image->pages[page].state == PAGE_OK)
            image->pages[page].state = PAGE_UNCERTAIN;
}

void type2_adopt_fixed_bytes(Image *file, const Image *tag)
{
    for (guint page = 0; page < tag->count; page++) {
        if (page == STATIC_LOCK_PAGE)
            memcpy(file->pages[page].data, tag->pages[page].data, 2);
        else if (g_str_equal(tag->pages[page].role, "protection"))
            file->pages[page].data[3] = tag->pages[page].data[3];
    }
}
