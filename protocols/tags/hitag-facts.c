/* Tells a Hitag 1 from a Hitag S, and finds the size of a Hitag S. */
#include "protocols/tags/hitag-facts.h"

#include "protocols/tags/hitag1.h"

/* Secret on a Hitag 1, and user data on a Hitag S. */
#define TELLING_PAGE 4
#define LAST_PAGE (RFID_HITAG_PAGES - 1)
#define REFUSALS_TO_BELIEVE 3
/* When page 1 says Hitag S, the proof is tried for longer. */
#define REFUSALS_TO_GIVE_UP 6

/* Without a checksum, a damaged command reads another page. */
static gboolean is_answered(const RfidHitagFacts *facts, const RfidPageTally *tally)
{
    return tally->answers >= (facts->checksummed ? 1 : 2);
}

static gboolean is_refused(const RfidPageTally *tally)
{
    return tally->refusals >= REFUSALS_TO_BELIEVE;
}

/* Whether page 1 passes the test in a byte order that the reader may be using for this type. */
static gboolean page1_is(const RfidHitagFacts *facts, RfidTagType type,
                         gboolean (*test)(const guint8 *))
{
    RfidByteOrder order = rfid_byte_orders_recall(facts->orders, type);
    guint8 reversed[RFID_PAGE_SIZE];

    memcpy(reversed, facts->page1, sizeof reversed);
    rfid_byte_order_apply(RFID_ORDER_REVERSED, reversed);
    return (order != RFID_ORDER_REVERSED && test(facts->page1)) ||
           (order != RFID_ORDER_AIR && test(reversed));
}

/* One damaged byte cannot make a page as delivered of another chip's, so one read of it is enough.
 */
static gboolean has_page1(const RfidHitagFacts *facts)
{
    return is_answered(facts, &facts->config) ||
           (facts->config.answers &&
            (page1_is(facts, RFID_TAG_HITAG_S, rfid_hitag_s_is_as_delivered) ||
             page1_is(facts, RFID_TAG_HITAG1, rfid_hitag1_is_as_delivered)));
}

static gboolean looks_like_hitag_s(const RfidHitagFacts *facts)
{
    return has_page1(facts) && page1_is(facts, RFID_TAG_HITAG_S, rfid_hitag_s_is_typical);
}

/* 0 if there is neither proof nor clear evidence. */
static RfidTagType type_shown(const RfidHitagFacts *facts)
{
    gboolean is_s = looks_like_hitag_s(facts);
    gboolean is_1 = has_page1(facts) && page1_is(facts, RFID_TAG_HITAG1, rfid_hitag1_is_typical);

    if (is_answered(facts, &facts->telling))
        return RFID_TAG_HITAG_S;
    if (is_s == is_1)
        return 0;
    return is_s ? RFID_TAG_HITAG_S : RFID_TAG_HITAG1;
}

static RfidTagType type_of(const RfidHitagFacts *facts)
{
    if (type_shown(facts) || !is_refused(&facts->telling))
        return type_shown(facts);
    if (has_page1(facts))
        return RFID_TAG_HITAG1;
    if (facts->hint)
        return facts->hint;
    return rfid_hitag_s_has_typical_uid(facts->uid) ? RFID_TAG_HITAG_S : RFID_TAG_HITAG1;
}

static guint hitag_s_size(const RfidHitagFacts *facts)
{
    RfidByteOrder order = rfid_byte_orders_find(facts->orders, RFID_TAG_HITAG_S, facts->page1);
    guint stated = 0;

    if (has_page1(facts) && order)
        stated = rfid_hitag_s_size(facts->page1[order == RFID_ORDER_AIR ? 0 : RFID_PAGE_SIZE - 1]);
    if (stated > TELLING_PAGE || (stated && !is_answered(facts, &facts->telling)))
        return stated;
    if (is_answered(facts, &facts->last))
        return RFID_HITAG_PAGES;
    return has_page1(facts) && is_refused(&facts->last) ? RFID_HITAG_S_SMALL_PAGES : 0;
}

RfidTag rfid_hitag_tag(const RfidHitagFacts *facts)
{
    RfidTagType type = type_of(facts);
    RfidTag tag = type ? rfid_tag_make(type, facts->uid) : (RfidTag){0};

    if (type == RFID_TAG_HITAG_S)
        tag.page_count = hitag_s_size(facts);
    return tag;
}

/* No page proves a Hitag 1, so page 1 and the refusals have to agree. */
gboolean rfid_hitag_is_sure(const RfidHitagFacts *facts)
{
    return is_answered(facts, &facts->telling) ||
           (has_page1(facts) && !looks_like_hitag_s(facts) && is_refused(&facts->telling));
}

guint rfid_hitag_question(const RfidHitagFacts *facts, RfidHitagGoal goal)
{
    RfidTag tag = rfid_hitag_tag(facts);

    if (!has_page1(facts) && !is_refused(&facts->config))
        return RFID_HITAG_CONFIG_PAGE;
    if (!tag.type || (goal == RFID_LEARN_PROOF && !rfid_hitag_is_sure(facts) &&
                      facts->telling.refusals < REFUSALS_TO_GIVE_UP))
        return TELLING_PAGE;
    if (goal == RFID_LEARN_TYPE || tag.page_count)
        return RFID_NO_QUESTION;
    return has_page1(facts) ? LAST_PAGE : RFID_HITAG_CONFIG_PAGE;
}

void rfid_hitag_note(RfidHitagFacts *facts, guint page, const guint8 *data)
{
    RfidPageTally *tally = page == RFID_HITAG_CONFIG_PAGE ? &facts->config
                           : page == TELLING_PAGE         ? &facts->telling
                           : page == LAST_PAGE            ? &facts->last
                                                          : NULL;

    if (!tally || is_answered(facts, tally))
        return;
    if (!data) {
        *tally = (RfidPageTally){.refusals = MIN(tally->refusals + 1, REFUSALS_TO_GIVE_UP)};
        return;
    }
    if (tally == &facts->config && memcmp(facts->page1, data, RFID_PAGE_SIZE) != 0) {
        memcpy(facts->page1, data, RFID_PAGE_SIZE);
        tally->answers = 0;
    }
    tally->answers++;
}

void rfid_hitag_forget_refusals(RfidHitagFacts *facts)
{
    facts->config.refusals = facts->telling.refusals = facts->last.refusals = 0;
}

gboolean rfid_hitag_teach_order(const RfidHitagFacts *facts, RfidByteOrders *orders)
{
    RfidTagType type = type_shown(facts);

    return type && has_page1(facts) && rfid_byte_orders_learn(orders, type, facts->page1);
}
