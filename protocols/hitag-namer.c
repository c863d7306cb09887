/* Names the Hitag 1 and S tags that a driver meets while it scans, and remembers recent ones. */
#include "protocols/hitag-namer.h"

#include "protocols/tags/hitag-s.h"

#define MISSES_UNTIL_GONE 3
/* Between two reads of the UID. It bounds a scan if the answers keep changing. */
#define MOST_QUESTIONS 4

static gboolean has_uid(const RfidHitagFacts *facts, const guint8 *uid)
{
    return memcmp(facts->uid, uid, RFID_UID_SIZE) == 0;
}

/* recent_count if it is not there. */
static guint find_recent(const RfidHitagNamer *namer, const guint8 *uid)
{
    guint index = 0;

    while (index < namer->recent_count && !has_uid(&namer->recent[index], uid))
        index++;
    return index;
}

static void keep_draft(RfidHitagNamer *namer)
{
    guint index = find_recent(namer, namer->draft.uid);

    if (index == namer->recent_count && index < RFID_RECENT_HITAGS)
        namer->recent_count++;
    memmove(namer->recent + 1, namer->recent,
            MIN(index, RFID_RECENT_HITAGS - 1) * sizeof *namer->recent);
    namer->recent[0] = namer->draft;
}

static void begin_draft(RfidHitagNamer *namer, const RfidDriver *driver,
                        const RfidByteOrders *orders, const guint8 *uid, RfidTagType hint)
{
    guint index = find_recent(namer, uid);

    if (index == namer->recent_count) {
        namer->draft = (RfidHitagFacts){
            .hint = hint, .checksummed = driver->klass->checksummed, .orders = orders};
        memcpy(namer->draft.uid, uid, RFID_UID_SIZE);
        return;
    }
    if (index > 0 || namer->misses >= MISSES_UNTIL_GONE)
        rfid_hitag_forget_refusals(&namer->recent[index]);
    namer->draft = namer->recent[index];
}

RfidTag rfid_hitag_namer_take_uid(RfidHitagNamer *namer, RfidDriver *driver, const guint8 *uid,
                                  RfidTagType hint, guint *reads)
{
    RfidByteOrders *orders = rfid_driver_byte_orders(driver);
    gboolean is_repeat = namer->has_draft && has_uid(&namer->draft, uid);

    if (!is_repeat)
        begin_draft(namer, driver, orders, uid, hint);
    else
        keep_draft(namer);
    if (is_repeat && namer->questions)
        driver->notes_changed |= rfid_hitag_teach_order(&namer->draft, orders);

    RfidTag tag = rfid_hitag_tag(&namer->draft);
    *reads = !tag.type ? 0 : is_repeat && !namer->was_reported ? 2 : 1;
    namer->was_reported = tag.type != 0;
    namer->has_draft = TRUE;
    namer->misses = namer->questions = 0;
    return tag;
}

void rfid_hitag_namer_take_miss(RfidHitagNamer *namer)
{
    namer->has_draft = FALSE;
    namer->misses = MIN(namer->misses + 1, MISSES_UNTIL_GONE);
}

guint rfid_hitag_namer_question(const RfidHitagNamer *namer)
{
    if (!namer->has_draft || namer->questions >= MOST_QUESTIONS)
        return RFID_NO_QUESTION;
    return rfid_hitag_question(&namer->draft,
                               namer->was_reported ? RFID_LEARN_SIZE : RFID_LEARN_TYPE);
}

void rfid_hitag_namer_take_answer(RfidHitagNamer *namer, const guint8 *data)
{
    rfid_hitag_note(&namer->draft, rfid_hitag_namer_question(namer), data);
    /* After a refusal, the UID has to show that the tag is still there. */
    namer->questions = data ? namer->questions + 1 : MOST_QUESTIONS;
}

void rfid_hitag_namer_take_read(RfidHitagNamer *namer, const RfidRequest *request,
                                const guint8 *data)
{
    if (namer->has_draft && request->tag.type == RFID_TAG_HITAG1 &&
        has_uid(&namer->draft, request->tag.id) && request->first != RFID_HITAG_CONFIG_PAGE)
        rfid_hitag_note(&namer->draft, request->first, data);
}
