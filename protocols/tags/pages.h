/* Sets of page numbers. */
#pragma once

#include <glib.h>

/* Bit n is page n. */
typedef guint64 RfidPages;

#define RFID_PAGE(page) ((RfidPages)1 << (page))

RfidPages rfid_pages_range(guint first, guint count);
/* The lowest page of a set that is not empty. */
guint rfid_pages_first(RfidPages pages);
guint rfid_pages_count(RfidPages pages);
/* How many pages in a row the set has, from this one on. */
guint rfid_pages_run(RfidPages pages, guint first);
/* "page 4", "pages 4-7, 9" or "none". */
char *rfid_pages_format(RfidPages pages);
/* A floating "au". */
GVariant *rfid_pages_to_variant(RfidPages pages);
