/* Sets of page numbers. */
#include "common/pages.h"

#define WORD_BITS 64
#define WORDS (RFID_MAX_PAGES / WORD_BITS)

RfidPages rfid_pages_range(guint first, guint count)
{
    RfidPages pages = RFID_NO_PAGES;

    for (guint page = first; page < RFID_MAX_PAGES && page - first < count; page++)
        pages[page / WORD_BITS] |= (guint64)1 << page % WORD_BITS;
    return pages;
}

gboolean rfid_pages_any(RfidPages pages)
{
    return rfid_pages_first(pages) < RFID_MAX_PAGES;
}

gboolean rfid_pages_has(RfidPages pages, guint page)
{
    return page < RFID_MAX_PAGES && pages[page / WORD_BITS] >> page % WORD_BITS & 1;
}

gboolean rfid_pages_equal(RfidPages a, RfidPages b)
{
    return !rfid_pages_any(a ^ b);
}

guint rfid_pages_next(RfidPages pages, guint from)
{
    for (; from < RFID_MAX_PAGES; from += WORD_BITS - from % WORD_BITS) {
        guint64 rest = pages[from / WORD_BITS] >> from % WORD_BITS;

        if (rest)
            return from + __builtin_ctzll(rest);
    }
    return RFID_MAX_PAGES;
}

guint rfid_pages_first(RfidPages pages)
{
    return rfid_pages_next(pages, 0);
}

guint rfid_pages_count(RfidPages pages)
{
    guint count = 0;

    for (guint word = 0; word < WORDS; word++)
        count += __builtin_popcountll(pages[word]);
    return count;
}

guint rfid_pages_run(RfidPages pages, guint first)
{
    return rfid_pages_next(~pages, first) - first;
}

char *rfid_pages_format(RfidPages pages)
{
    if (!rfid_pages_any(pages))
        return g_strdup("none");

    GString *text = g_string_new(rfid_pages_count(pages) == 1 ? "page" : "pages");
    for (const char *separator = " "; rfid_pages_any(pages); separator = ", ") {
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
    RFID_FOR_EACH_PAGE (page, pages)
        g_variant_builder_add(&list, "u", page);
    return g_variant_builder_end(&list);
}

RfidPages rfid_pages_lookup(GVariant *dictionary, const char *key)
{
    g_autoptr(GVariantIter) list = NULL;
    RfidPages pages = RFID_NO_PAGES;
    guint page = 0;

    if (g_variant_lookup(dictionary, key, "au", &list))
        while (g_variant_iter_next(list, "u", &page))
            pages |= RFID_PAGE(page);
    return pages;
}
