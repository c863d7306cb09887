/* Whether a badge opens a door at a moment, and why. */
#include "model/decision.h"

#include "common/boottime.h"
#include "model/schedule.h"

#define MAX_TAP_AGE (2 * G_TIME_SPAN_SECOND)

static const struct {
    const char *word;
    const char *explanation;
} reasons[] = {
    [REASON_OK] = {"ok", "the badge is valid"},
    [REASON_BY_HAND] = {"by-hand", "opened by hand"},
    [REASON_EXIT_BUTTON] = {"exit-button", "the exit button was pressed"},
    [REASON_UNKNOWN] = {"unknown", "unknown badge"},
    [REASON_REVOKED] = {"revoked", "the badge is revoked"},
    [REASON_WRONG_DOOR] = {"wrong-door", "the badge opens only "},
    [REASON_CLOCK] = {"clock", "the badge has dates or a schedule, and the clock is earlier than "
                               "the newest audit entry or cannot be checked against it; set the "
                               "clock, or run \"rfid-gate accept-clock\""},
    [REASON_CLOCK_UNCONFIRMED] = {"clock", "the badge has dates or a schedule, and the clock is "
                                           "unconfirmed; connect the network, or check the clock "
                                           "and run \"rfid-gate accept-clock\""},
    [REASON_NOT_YET_VALID] = {"not-yet-valid", "the badge is not valid before "},
    [REASON_EXPIRED] = {"expired", "the badge has expired; it was valid until "},
    [REASON_SCHEDULE] = {"schedule", "outside the badge's schedule, "},
    [REASON_DATABASE] = {"database", "the badge database cannot be read"},
    [REASON_STALE] = {"stale", "the tap is more than 2 s old"},
    [REASON_INITIAL] = {"initial", "the tag was lying on the reader already"},
    [REASON_HELD] = {"held", "the tag has not been taken away since its last tap"},
    [REASON_SLOWED] = {"slowed", "the door is pausing after repeated unknown badges"},
    [REASON_WITHHELD] = {"withheld", "the reader refused the tag and withheld its ID"},
    [REASON_IN_USE] = {"in-use", "someone else has the session"},
    [REASON_NO_PRESENCE] = {"no-presence", "the reader cannot tell when a tag leaves, as "
                                           "Mode=while-present needs"},
};

Reason decide(const Badge *badge, const char *door, gint64 now, Reason clock)
{
    if (!badge)
        return REASON_UNKNOWN;
    if (badge->revoked)
        return REASON_REVOKED;
    if (!badge_opens(badge, door))
        return REASON_WRONG_DOOR;
    if (clock != REASON_OK && badge_depends_on_clock(badge))
        return clock;
    if (now < boundary_moment(badge->from))
        return REASON_NOT_YET_VALID;
    if (now >= boundary_moment(badge->until))
        return REASON_EXPIRED;
    if (!*badge->schedule)
        return REASON_OK;

    g_autoptr(GDateTime) local = moment_local(now);

    return schedule_covers(badge->schedule, local) ? REASON_OK : REASON_SCHEDULE;
}

gboolean tap_is_stale(gint64 boottime_usec)
{
    gint64 now = rfid_boottime_usec();

    return boottime_usec > now || boottime_usec < now - MAX_TAP_AGE;
}

gboolean reason_grants(Reason reason)
{
    return reason == REASON_OK || reason == REASON_BY_HAND || reason == REASON_EXIT_BUTTON;
}

const char *reason_decision(Reason reason)
{
    return reason_grants(reason) ? "granted" : "denied";
}

const char *reason_word(Reason reason)
{
    return reasons[reason].word;
}

char *reason_explain(Reason reason, const Badge *badge)
{
    g_autofree char *limit = NULL;

    if (reason == REASON_WRONG_DOOR && !badge_opens(badge, NULL))
        return g_strdup("the badge opens no door");
    if (reason == REASON_REVOKED && badge->revoked != REVOKED_BY_HAND)
        limit = g_strdup_printf(", as the list \"%s\" %s", badge->source,
                                badge->revoked == REVOKED_UNLISTED ? "no longer has it" : "says");
    else if (reason == REASON_WRONG_DOOR)
        limit = g_strdup(badge->doors);
    else if (reason == REASON_NOT_YET_VALID)
        limit = boundary_show(badge->from, AS_START);
    else if (reason == REASON_EXPIRED)
        limit = boundary_show(badge->until, AS_END);
    else if (reason == REASON_SCHEDULE)
        limit = g_strdup(badge->schedule);
    return g_strconcat(reasons[reason].explanation, limit, NULL);
}

char *reason_explain_unknown(const char *hint)
{
    return g_strconcat(reasons[REASON_UNKNOWN].explanation, hint ? "; " : "", hint, NULL);
}
