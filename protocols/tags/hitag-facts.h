/*
 * Tells a Hitag 1 from a Hitag S. They take the same commands, so no reader can be trusted on this.
 * An answer from page 4 proves a Hitag S, page 1 is evidence, and a refusal is only a hint.
 */
#pragma once

#include "protocols/tags/byte-order.h"

/* Page 0 is the UID, and is never a question. */
#define RFID_NO_QUESTION 0

typedef struct {
    guint answers; /* In a row, and for page 1 equal ones */
    guint refusals;
} RfidPageTally;

/* What has been read from one tag. It starts as all zeros, but for the first four members. */
typedef struct {
    guint8 uid[RFID_UID_SIZE];
    RfidTagType hint; /* What the reader calls it, or 0 */
    gboolean checksummed;
    const RfidByteOrders *orders;

    guint8 page1[RFID_PAGE_SIZE];
    RfidPageTally config, telling, last;
} RfidHitagFacts;

typedef enum {
    RFID_LEARN_TYPE,  /* Enough to announce the tag */
    RFID_LEARN_SIZE,  /* Its size as well */
    RFID_LEARN_PROOF, /* Enough to write its configuration */
} RfidHitagGoal;

/* The page to read next, or RFID_NO_QUESTION. */
guint rfid_hitag_question(const RfidHitagFacts *facts, RfidHitagGoal goal);
/* data is NULL for a refusal. Note one only if the tag is still there afterwards. */
void rfid_hitag_note(RfidHitagFacts *facts, guint page, const guint8 *data);
/* A weak field causes refusals too, so they should not count beyond one presentation. */
void rfid_hitag_forget_refusals(RfidHitagFacts *facts);

/* The type is 0 while it is not known, and so is the page count. */
RfidTag rfid_hitag_tag(const RfidHitagFacts *facts);
gboolean rfid_hitag_is_sure(const RfidHitagFacts *facts);
/* Teaches orders what page 1 shows. Returns whether they changed. */
gboolean rfid_hitag_teach_order(const RfidHitagFacts *facts, RfidByteOrders *orders);
