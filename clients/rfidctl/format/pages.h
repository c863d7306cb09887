/* Page numbers: as users type them, and in sets. */
#pragma once

#include <glib.h>

#define PAGE_BYTES 4
#define MAX_PAGES 64

/* One bit for each page. */
typedef guint64 Pages;

#define PAGE(number) ((Pages)1 << (number))

Pages pages_span(guint first, guint count);

/* "4" or "4-7". */
gboolean pages_parse_range(const char *text, guint *first, guint *count, GError **error);

/* The lowest run of neighbouring pages; FALSE for an empty set. */
gboolean pages_first_run(Pages pages, guint *first, guint *count);

/* "page 4", "pages 4-7, 9" or "no pages". */
char *pages_format(Pages pages);

/* To and from au. A missing key is the empty set. */
Pages pages_lookup(GVariant *dict, const char *key);
GVariant *pages_to_variant(Pages pages);

/* The bytes as ASCII, with "." for all others. */
char *pages_text(const guint8 *bytes, gsize len);
