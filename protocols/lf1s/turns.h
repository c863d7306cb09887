/*
 * Chooses which tag families an OEM-LF1S is asked for. Each has its own request, and a request that
 * finds nothing takes as long as one that does. So the families seen recently get more turns.
 */
#pragma once

#include "protocols/tags/tag.h"

#define LF1S_FAMILIES 3

/* In the order of asking. */
extern const RfidTagType lf1s_families[LF1S_FAMILIES];

/* It starts as all zeros. */
typedef struct {
    RfidTagType arrivals[8]; /* The most recent ones */
    guint next_arrival;
    RfidTagTypes answering; /* The families whose last request found a tag */
    guint empty_scans;      /* In a row */
    guint scans_since_rare;
    gint64 asked_at[LF1S_FAMILIES];
    gint64 took[LF1S_FAMILIES];
} Lf1sTurns;

/* The families to ask for in the next scan. */
RfidTagTypes lf1s_turns_choose(Lf1sTurns *turns, RfidTagTypes enabled, gint64 now);
void lf1s_turns_note(Lf1sTurns *turns, RfidTagType family, gboolean found, gint64 asked_at,
                     gint64 now);
