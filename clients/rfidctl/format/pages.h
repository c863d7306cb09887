/* Pages as users type and read them. */
#pragma once

#include "common/pages.h"

#define PAGE_BYTES RFID_PAGE_SIZE
/* Of the tags that the drivers know. It can be raised up to RFID_MAX_PAGES. */
#define LARGEST_TAG_PAGES 231

/* "4" or "4-7". */
gboolean pages_parse_range(const char *text, guint *first, guint *count, GError **error);

/* The lowest run of neighbouring pages; FALSE for an empty set. */
gboolean pages_first_run(RfidPages pages, guint *first, guint *count);

/* "page 4", "pages 4-7, 9" or "no pages". */
char *pages_format(RfidPages pages);

/* The bytes as ASCII, with "." for all others. */
char *pages_text(const guint8 *bytes, gsize len);
