/* Page numbers: as users type them, and in sets. */
#include "format/pages.h"

#include "common/error.h"
#include "common/typed.h"

Pages pages_span(guint first, guint count)
{
    Pages pages = 0;

    for (guint page = first; page < first + count && page < MAX_PAGES; page++)
        pages |= PAGE(page);
    return pages;
}

gboolean pages_parse_range(const char *text, guint *first, guint *count, GError **error)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    guint last = 0;

    if (!ends[0] || !rfid_typed_number(ends[0], "", 0, MAX_PAGES - 1, first, NULL) ||
        !rfid_typed_number(ends[ends[1] ? 1 : 0], "", *first, MAX_PAGES - 1, &last, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a page from 0 to %d, or a range such as 4-7", text,
                         MAX_PAGES - 1);
    *count = last - *first + 1;
    return TRUE;
}

gboolean pages_first_run(Pages pages, guint *first, guint *count)
{
    if (!pages)
        return FALSE;
    for (*first = 0; !(pages & 1); pages >>= 1)
        ++*first;
    for (*count = 0; pages & 1; pages >>= 1)
        ++*count;
    return TRUE;
}

char *pages_format(Pages pages)
{
    if (!pages)
        return g_strdup("no pages");

    GString *text = g_string_new(pages & (pages - 1) ? "pages" : "page");
    const char *separator = " ";

    for (guint first, count; pages_first_run(pages, &first, &count); separator = ", ") {
        g_string_append_printf(text, "%s%u", separator, first);
        if (count > 1)
            g_string_append_printf(text, "-%u", first + count - 1);
        pages &= ~pages_span(first, count);
    }
    return g_string_free(text, FALSE);
}

Pages pages_lookup(GVariant *dict, const char *key)
{
    g_autoptr(GVariantIter) numbers = NULL;
    Pages pages = 0;
    guint page = 0;

    if (g_variant_lookup(dict, key, "au", &numbers))
        while (g_variant_iter_next(numbers, "u", &page))
            pages |= pages_span(page, 1);
    return pages;
}

GVariant *pages_to_variant(Pages pages)
{
    GVariantBuilder numbers;

    g_variant_builder_init(&numbers, G_VARIANT_TYPE("au"));
    for (guint page = 0; page < MAX_PAGES; page++)
        if (pages & PAGE(page))
            g_variant_builder_add(&numbers, "u", page);
    return g_variant_builder_end(&numbers);
}

char *pages_text(const guint8 *bytes, gsize len)
{
    char *text = g_strnfill(len, '.');

    for (gsize i = 0; i < len; i++)
        if (g_ascii_isprint(bytes[i]))
            text[i] = (char)bytes[i];
    return text;
}
