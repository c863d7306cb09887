/* The data area of a Type 2 tag: where its NDEF message is, and how a new one is laid out. */
#pragma once

#include "common/pages.h"

#define RFID_NDEF_MEMORY_SIZE (RFID_MAX_PAGES * RFID_PAGE_SIZE)
/* The capability container, which says that the tag holds NDEF, and how much. */
#define RFID_NDEF_CC_PAGE 3
#define RFID_NDEF_FIRST_PAGE 4

/* All places are offsets in bytes from the start of page 0. */
typedef struct {
    guint end;
    gboolean reserved[RFID_NDEF_MEMORY_SIZE]; /* Lock bytes and the like, which data flows around */
    guint start;                              /* Of the message's TLV, or of the room for one */

    guint needed;        /* If this is not 0, the search needs the bytes up to here */
    const char *problem; /* Why the message cannot be read, or NULL */
    guint8 message[RFID_NDEF_MEMORY_SIZE];
    guint length; /* 0 also if the tag has no message */
} RfidNdefArea;

/* A new message in its place. */
typedef struct {
    guint8 data[RFID_MAX_PAGES][RFID_PAGE_SIZE];
    RfidPages pages;
    /* The page with the first byte of the length, and that page as it is for an empty message. */
    guint length_page;
    guint8 emptied[RFID_PAGE_SIZE];
} RfidNdefLayout;

/* Gives the end of the data area, or fails with NotSupported if the tag is not one for NDEF. */
gboolean rfid_ndef_read_cc(const guint8 cc[RFID_PAGE_SIZE], guint *end, GError **error);
/* Whether the container allows writing. Some tags allow it only after a login. */
gboolean rfid_ndef_cc_is_writable(const guint8 cc[RFID_PAGE_SIZE], gboolean logged_in);
/* Returns the end that the container gives, which may be a few bytes less. */
guint rfid_ndef_make_cc(guint end, guint8 cc[RFID_PAGE_SIZE]);

/* Looks for the message in a memory of which the first known bytes have been read. */
void rfid_ndef_area_search(RfidNdefArea *area, const guint8 *memory, guint known, guint end);
/* The size of the largest message that fits. */
guint rfid_ndef_area_capacity(const RfidNdefArea *area);
/*
 * Fails with InvalidArgs if the message does not fit. The memory gives the bytes that share a page
 * with the message. Which pages those are does not depend on it.
 */
gboolean rfid_ndef_area_lay_out(const RfidNdefArea *area, const guint8 *memory,
                                const GByteArray *message, RfidNdefLayout *layout, GError **error);
