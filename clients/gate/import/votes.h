/* Which notation the cells of a column show, and whether one more cell fits in with them. */
#pragma once

#include "common/number.h"

#define VOTES_MAX_NOTATIONS 32

/* The cells that show one notation. */
typedef struct {
    const char *notation;
    guint cells;
    guint shortest, longest;
    guint64 full_lengths; /* a bit for each length of a cell that cannot have lost zeros */
} Tally;

/* It starts as zeros. */
typedef struct {
    Tally tallies[VOTES_MAX_NOTATIONS];
    guint most;      /* the cells of the largest tally */
    guint undecided; /* cells that show no notation */
    guint cells;
    guint by_length[RFID_NUMBER_MAX_LENGTH + 1];
    guint like_wiegand; /* cells of eight digits that could be a facility code and a number */
} Votes;

/* `notation` is the one that the cell shows, or NULL. */
void votes_add(Votes *votes, const RfidNumberText *number, const char *notation);

/*
 * The number's reading in this column. `alone` is its default reading, or NULL if it has none.
 * FALSE if it fits badly, and its form does not make it safe to read alone.
 */
gboolean votes_read(const Votes *votes, const RfidNumberText *number, const RfidReading *alone,
                    RfidReading *reading);

/* The notation that most cells show, or NULL if there is no single one. */
const char *votes_winner(const Votes *votes);
