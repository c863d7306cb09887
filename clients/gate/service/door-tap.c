/* What a tap does at one door: it continues or ends its own session, or it gets a decision. */
#include "service/door-tap.h"

/* A tap that the gate saw late still locks, as the person has left believing that it did. */
static gboolean ends_session(const Session *session, const Tap *tap)
{
    return tap->objection == REASON_OK ||
           (tap->objection == REASON_STALE && tap->boottime_usec > session_began_usec(session));
}

static Reason judge(Door *door, const DoorServices *services, const Tap *tap, Badge **badge)
{
    const DoorConfig *config = door_config(door);
    Key key;
    gboolean has_key = tap->id && key_of_tag(&key, tap->type, tap->id);
    Reason reason =
        databases_decide(services->databases, has_key ? &key : NULL, config->name, badge);

    if (tap->objection != REASON_OK)
        return tap->objection;
    /* Good badges wait too, or a guess that is right would still open at once. */
    if (slowdown_is_pausing(door_slowdown(door)))
        return REASON_SLOWED;
    if (reason == REASON_UNKNOWN)
        slowdown_count(door_slowdown(door), config->slow_after);
    if (reason != REASON_OK)
        return reason;
    if (config->mode == MODE_WHILE_PRESENT &&
        readers_lacks_presence(services->readers, tap->reader))
        return REASON_NO_PRESENCE;
    return lock_session(door_lock(door)) && !config->take_over ? REASON_IN_USE : REASON_OK;
}

static char *explain(const DoorServices *services, const Tap *tap, Reason reason,
                     const Badge *badge)
{
    Key key;

    if (reason == REASON_UNKNOWN && tap->id && key_of_tag(&key, tap->type, tap->id))
        return key_is_random(&key) ? g_strdup("its ID is random, as a phone's is")
                                   : databases_explain_unknown(services->databases, &key);
    return reason_grants(reason) ? NULL : reason_explain(reason, badge);
}

static Answer decide_tap(Door *door, const DoorServices *services, const Tap *tap)
{
    const DoorConfig *config = door_config(door);
    g_autoptr(Badge) badge = NULL;
    Reason reason = judge(door, services, tap, &badge);
    g_autofree char *why = explain(services, tap, reason, badge);
    Entry entry = {.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = "tap",
                            [ENTRY_DOOR] = config->name,
                            [ENTRY_READER] = tap->reader,
                            [ENTRY_TYPE] = tap->type,
                            [ENTRY_ID] = tap->id,
                            [ENTRY_NAME] = badge ? badge->name : NULL,
                            [ENTRY_DECISION] = reason_decision(reason),
                            [ENTRY_REASON] = reason_word(reason),
                            [ENTRY_DETAIL] = why}};
    Grant grant = {&entry, tap->boottime_usec, tap, badge, config->mode != MODE_PULSE};

    if (reason_grants(reason)) {
        lock_open(door_lock(door), &grant, NULL, NULL);
        return ANSWER_YES;
    }
    door_deny(door, &entry, tap->boottime_usec);
    /* For a tag that was lying there, nobody is waiting for an answer. */
    return tap->objection == REASON_OK || tap->objection == REASON_WITHHELD ? ANSWER_NO
                                                                            : ANSWER_NOTHING;
}

Answer door_tap(Door *door, const DoorServices *services, const Tap *tap)
{
    Session *session = lock_session(door_lock(door));
    gboolean is_own = session && session_has_badge_of(session, tap);

    if (is_own && door_config(door)->mode == MODE_WHILE_PRESENT) {
        session_tag_returned(session, tap);
        return ANSWER_NOTHING;
    }
    if (is_own && ends_session(session, tap)) {
        lock_close(door_lock(door), &(Cause){"tap", "the badge was tapped again", NULL}, NULL,
                   NULL);
        return ANSWER_YES;
    }
    return decide_tap(door, services, tap);
}
