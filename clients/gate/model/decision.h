/* Whether a badge opens a door at a moment, and why. */
#pragma once

#include "model/badge.h"

typedef enum {
    REASON_OK,
    REASON_BY_HAND,
    REASON_EXIT_BUTTON,
    REASON_UNKNOWN,
    REASON_REVOKED,
    REASON_WRONG_DOOR,
    REASON_CLOCK,
    REASON_CLOCK_UNCONFIRMED,
    REASON_NOT_YET_VALID,
    REASON_EXPIRED,
    REASON_SCHEDULE,
    /* These are about the tap or the gate, and not about the badge. */
    REASON_DATABASE,
    REASON_STALE,
    REASON_INITIAL,
    REASON_HELD,
    REASON_SLOWED,
    REASON_WITHHELD,
    REASON_IN_USE,
    REASON_NO_PRESENCE,
} Reason;

/*
 * The badge is NULL if there is none, and the door is NULL if any will do. `clock` is REASON_OK, or
 * the reason to deny a badge that depends on the clock.
 */
Reason decide(const Badge *badge, const char *door, gint64 now, Reason clock);

/* Whether a tap of that time is too old to open a door, or lies in the future. */
gboolean tap_is_stale(gint64 boottime_usec);

gboolean reason_grants(Reason reason);

/* "granted" or "denied". */
const char *reason_decision(Reason reason);

/* A stable word, for programs. */
const char *reason_word(Reason reason);

/* The reason for a person. The badge is the one that was given to decide(). */
char *reason_explain(Reason reason, const Badge *badge);

/* The same for REASON_UNKNOWN, with a hint that may be NULL. */
char *reason_explain_unknown(const char *hint);
