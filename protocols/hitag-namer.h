/* Names the Hitag 1 and S tags that a driver meets while it scans, and remembers recent ones. */
#pragma once

#include "protocols/driver.h"
#include "protocols/tags/hitag-facts.h"

#define RFID_RECENT_HITAGS 16

/* It starts as all zeros. */
typedef struct {
    RfidHitagFacts recent[RFID_RECENT_HITAGS]; /* The latest first */
    guint recent_count;
    /* Pages may come from another tag, so they count only once the same UID has followed them. */
    RfidHitagFacts draft;
    gboolean has_draft;
    gboolean was_reported; /* The last read of the UID */
    guint misses, questions;
} RfidHitagNamer;

/*
 * A UID was read; hint is what the reader calls the tag, or 0. Returns the tag, of type 0 if it has
 * no name yet. reads is set to the number of sightings to report, which can include the last one.
 */
RfidTag rfid_hitag_namer_take_uid(RfidHitagNamer *namer, RfidDriver *driver, const guint8 *uid,
                                  RfidTagType hint, guint *reads);
/* The reader found no Hitag. */
void rfid_hitag_namer_take_miss(RfidHitagNamer *namer);
/* The page to read next, or RFID_NO_QUESTION if it is time to read the UID again. */
guint rfid_hitag_namer_question(const RfidHitagNamer *namer);
/* The answer to that question, or NULL for a refusal. */
void rfid_hitag_namer_take_answer(RfidHitagNamer *namer, const guint8 *data);
/* An operation has read a page, which may prove that the tag has the wrong name. */
void rfid_hitag_namer_take_read(RfidHitagNamer *namer, const RfidRequest *request,
                                const guint8 *data);
