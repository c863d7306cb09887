/* Pages as users type and read them. */
#include "format/pages.h"

#include "common/error.h"
#include "common/typed.h"

gboolean pages_parse_range(const char *text, guint *first, guint *count, GError **error)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    guint last = 0;

    if (!ends[0] || !rfid_typed_number(ends[0], "", 0, LARGEST_TAG_PAGES - 1, first, NULL) ||
        !rfid_typed_number(ends[ends[1] ? 1 : 0], "", *first, LARGEST_TAG_PAGES - 1, &last, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not a page from 0 to %d, or a range such as 4-7", text,
                         LARGEST_TAG_PAGES - 1);
    *count = last - *first + 1;
    return TRUE;
}

gboolean pages_first_run(RfidPages pages, guint *first, guint *count)
{
    *first = rfid_pages_first(pages);
    *count = rfid_pages_run(pages, *first);
    return *count > 0;
}

char *pages_format(RfidPages pages)
{
    return rfid_pages_any(pages) ? rfid_pages_format(pages) : g_strdup("no pages");
}

char *pages_text(const guint8 *bytes, gsize len)
{
    char *text = g_strnfill(len, '.');

    for (gsize i = 0; i < len; i++)
        if (g_ascii_isprint(bytes[i]))
            text[i] = (char)bytes[i];
    return text;
}
