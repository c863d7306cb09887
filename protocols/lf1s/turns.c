/* Chooses which tag families an OEM-LF1S is asked for. */
#include "protocols/lf1s/turns.h"

/* All families get equal turns while a tag is in the field, and for this many scans afterwards. */
#define EMPTY_SCANS_UNTIL_UNEQUAL 6
/* One of the rare families is asked in one scan out of so many. */
#define SCANS_FOR_EACH_RARE 3
/* No family waits longer, so that a tag held for one second can be found and named. */
#define LONGEST_GAP ((gint64)700 * 1000)

const RfidTagType lf1s_families[LF1S_FAMILIES] = {RFID_TAG_EM4100, RFID_TAG_HITAG_S,
                                                  RFID_TAG_HITAG1};

static RfidTagTypes usual_families(const Lf1sTurns *turns)
{
    RfidTagTypes families = 0;

    for (guint i = 0; i < G_N_ELEMENTS(turns->arrivals); i++)
        families |= turns->arrivals[i];
    return families;
}

/* The rare families that cannot wait for another scan, or else the one whose turn it is. */
static RfidTagTypes choose_rare(Lf1sTurns *turns, RfidTagTypes usual, RfidTagTypes rare, gint64 now)
{
    RfidTagTypes chosen = 0;
    gint64 next_chance = now;
    guint oldest = LF1S_FAMILIES;

    for (guint i = 0; i < LF1S_FAMILIES; i++)
        if (usual & lf1s_families[i])
            next_chance += 2 * turns->took[i];
    for (guint i = 0; i < LF1S_FAMILIES; i++) {
        if (!(rare & lf1s_families[i]))
            continue;
        if (next_chance - turns->asked_at[i] > LONGEST_GAP)
            chosen |= lf1s_families[i];
        if (oldest == LF1S_FAMILIES || turns->asked_at[i] < turns->asked_at[oldest])
            oldest = i;
    }
    if (++turns->scans_since_rare >= SCANS_FOR_EACH_RARE && oldest < LF1S_FAMILIES)
        chosen |= lf1s_families[oldest];
    if (chosen)
        turns->scans_since_rare = 0;
    return chosen;
}

RfidTagTypes lf1s_turns_choose(Lf1sTurns *turns, RfidTagTypes enabled, gint64 now)
{
    RfidTagTypes usual = usual_families(turns) & enabled;

    if (!usual || turns->empty_scans < EMPTY_SCANS_UNTIL_UNEQUAL) {
        turns->empty_scans = MIN(turns->empty_scans + 1, EMPTY_SCANS_UNTIL_UNEQUAL);
        return enabled;
    }
    return usual | choose_rare(turns, usual, enabled & ~usual, now);
}

void lf1s_turns_note(Lf1sTurns *turns, RfidTagType family, gboolean found, gint64 asked_at,
                     gint64 now)
{
    for (guint i = 0; i < LF1S_FAMILIES; i++) {
        if (lf1s_families[i] == family) {
            turns->asked_at[i] = asked_at;
            turns->took[i] = now - asked_at;
        }
    }
    if (found && !(turns->answering & family)) {
        turns->arrivals[turns->next_arrival] = family;
        turns->next_arrival = (turns->next_arrival + 1) % G_N_ELEMENTS(turns->arrivals);
    }
    turns->answering = found ? turns->answering | family : turns->answering & ~family;
    if (found)
        turns->empty_scans = 0;
}
