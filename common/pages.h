/* Sets of page numbers. */
#pragma once

#include <glib.h>

#define RFID_PAGE_SIZE 4
#define RFID_MAX_PAGES 256

/*
 * Bit n is page n. As a vector type it takes the operators &, |, ^ and ~ like an integer. It
 * cannot be a condition, so test it with the functions below.
 */
typedef guint64 RfidPages __attribute__((vector_size(RFID_MAX_PAGES / 8), aligned(8)));

#define RFID_NO_PAGES ((RfidPages){0})
#define RFID_PAGE(page) rfid_pages_range(page, 1)
/* For constant tables: the pages below 64 whose bits are set in the mask. */
#define RFID_LOW_PAGES(mask)                                                                       \
    {                                                                                              \
        mask                                                                                       \
    }

/* Runs the statement that follows for each page of the set, from the lowest up. */
#define RFID_FOR_EACH_PAGE(page, pages)                                                            \
    for (guint page = rfid_pages_next(pages, 0); (page) < RFID_MAX_PAGES;                          \
         (page) = rfid_pages_next(pages, (page) + 1))

RfidPages rfid_pages_range(guint first, guint count);
gboolean rfid_pages_any(RfidPages pages);
gboolean rfid_pages_has(RfidPages pages, guint page);
gboolean rfid_pages_equal(RfidPages a, RfidPages b);
/* The lowest page of the set that is not below from; RFID_MAX_PAGES if there is none. */
guint rfid_pages_next(RfidPages pages, guint from);
guint rfid_pages_first(RfidPages pages);
guint rfid_pages_count(RfidPages pages);
/* How many pages in a row the set has, from this one on. */
guint rfid_pages_run(RfidPages pages, guint first);
/* "page 4", "pages 4-7, 9" or "none". */
char *rfid_pages_format(RfidPages pages);
/* A floating "au". */
GVariant *rfid_pages_to_variant(RfidPages pages);
/* From the "au" under a key of an "a{sv}". A missing key is the empty set. */
RfidPages rfid_pages_lookup(GVariant *dictionary, const char *key);
