/* Sets of page numbers. */
#include "protocols/tags/pages.h"

#include "protocols/tags/tag.h"

RfidPages rfid_pages_range(guint first, guint count)
{
    RfidPages pages = 0;

    for (guint page = first; page < RFID_MAX_PAGES && page - first < count; page++)
        pages |= RFID_PAGE(page);
    return pages;
}

guint rfid_pages_first(RfidPages pages)
{
    return __builtin_ctzll(pages);
}

guint rfid_pages_count(RfidPages pages)
{
    return __builtin_popcountll(pages);
}

guint rfid_pages_run(RfidPages pages, guint first)
{
    guint end = first;

    while (end < RFID_MAX_PAGES && pages & RFID_PAGE(end))
        end++;
    return end - first;
}

char *rfid_pages_format(RfidPages pages)
{
    if (!pages)
        return g_strdup("none");

    GString *text = g_string_new(rfid_pages_count(pages) == 1 ? "page" : "pages");
    for (const char *separator = " "; pages; separator = ", ") {
        guint first = rfid_pages_first(pages);
        guint count = rfid_pages_run(pages, first);

        g_string_append_printf(text, "%s%u", separator, first);
        if (count > 1)
            g_string_append_printf(text, "-%u", first + count - 1);
        pages &= ~rfid_pages_range(first, count);
    }
    return g_string_free(text, FALSE);
}

GVariant *rfid_pages_to_variant(RfidPages pages)
{
    GVariantBuilder list;

    g_variant_builder_init(&list, G_VARIANT_TYPE("au"));
    for (; pages; pages &= pages - 1)
        g_variant_builder_add(&list, "u", rfid_pages_first(pages));
    return g_variant_builder_end(&list);
}
