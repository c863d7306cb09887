/* A door's session: who has it, and everything that makes it end by itself. */
#include "service/session.h"

#include "common/boottime.h"

/* How often the badge is checked again. It also bounds how late a suspend can make the timer. */
#define CHECK_USEC G_TIME_SPAN_SECOND

struct Session {
    const DoorConfig *door;
    Databases *databases;
    Entry *start;
    Key key;      /* of the tag */
    Badge *badge; /* as last read; NULL for a session that a command started */
    char *tag;    /* its object on the reader */
    gint64 began_usec;
    gint64 check_usec;
    gint64 ends_usec, grace_ends_usec; /* or 0 */
    guint timer;
    SessionOver over;
    gpointer data;
};

static gboolean on_timer(gpointer data);

static void set_timer(Session *session)
{
    gint64 now = rfid_boottime_usec();
    gint64 due = session->check_usec;

    if (session->ends_usec)
        due = MIN(due, session->ends_usec);
    if (session->grace_ends_usec)
        due = MIN(due, session->grace_ends_usec);
    g_clear_handle_id(&session->timer, g_source_remove);
    session->timer = g_timeout_add(MAX(0, due - now + 999) / 1000, on_timer, session);
}

/*
 * Stopping a machine can be dangerous, so only a known reason does it. While the badges cannot be
 * read, the last copy of the badge counts. The clock counts even if it is in doubt.
 */
static Reason check_badge(Session *session)
{
    g_autoptr(Badge) badge = NULL;

    if (!session->badge)
        return REASON_OK;
    if (databases_find_badge(session->databases, &session->key, &badge)) {
        if (!badge)
            return REASON_UNKNOWN;
        badge_free(session->badge);
        session->badge = g_steal_pointer(&badge);
    }
    return decide(session->badge, session->door->name, moment_now(), REASON_OK);
}

static gboolean has_passed(gint64 boottime_usec)
{
    return boottime_usec && rfid_boottime_usec() >= boottime_usec;
}

static gboolean on_timer(gpointer data)
{
    Session *session = data;
    Reason reason = check_badge(session);
    g_autofree char *why = reason == REASON_UNKNOWN ? g_strdup("the badge was deleted")
                                                    : reason_explain(reason, session->badge);

    session->timer = 0;
    session->check_usec = rfid_boottime_usec() + CHECK_USEC;
    if (reason != REASON_OK)
        session->over(&(Cause){reason_word(reason), why, NULL}, session->data);
    else if (has_passed(session->ends_usec))
        session->over(&(Cause){"timeout", "its time ran out", NULL}, session->data);
    else if (has_passed(session->grace_ends_usec))
        session->over(&(Cause){"removed", "the badge was taken away", NULL}, session->data);
    else
        set_timer(session);
    return G_SOURCE_REMOVE;
}

Session *session_new(const DoorConfig *door, Databases *databases, const Entry *grant,
                     const Tap *tap, const Badge *badge, SessionOver over, gpointer data)
{
    Session *session = g_new(Session, 1);

    *session = (Session){.door = door,
                         .databases = databases,
                         .start = entry_derive(grant, EVENT_SESSION_START),
                         .began_usec = rfid_boottime_usec(),
                         .over = over,
                         .data = data};
    if (tap && key_of_tag(&session->key, tap->type, tap->id)) {
        session->badge = badge_copy(badge);
        session->tag = g_strdup(tap->tag);
    }
    session->check_usec = session->began_usec + CHECK_USEC;
    databases_write(databases, session->start);
    session_extend(session);
    return session;
}

Entry *session_end(Session *session, const Cause *cause, gint64 *length_usec)
{
    *length_usec = rfid_boottime_usec() - session->began_usec;

    Entry *end = cause_entry(cause, session->start, EVENT_SESSION_END, *length_usec);

    /* Deleting a badge erases its name from the audit, and this entry must not bring it back. */
    if (check_badge(session) == REASON_UNKNOWN)
        entry_set(end, ENTRY_NAME, NULL);
    g_clear_handle_id(&session->timer, g_source_remove);
    g_clear_pointer(&session->badge, badge_free);
    entry_free(session->start);
    g_free(session->tag);
    g_free(session);
    return end;
}

const Entry *session_start_entry(const Session *session)
{
    return session->start;
}

gint64 session_began_usec(const Session *session)
{
    return session->began_usec;
}

gint64 session_ends_usec(const Session *session)
{
    return session->ends_usec;
}

void session_extend(Session *session)
{
    if (session->door->session_ms)
        session->ends_usec =
            rfid_boottime_usec() + session->door->session_ms * G_TIME_SPAN_MILLISECOND;
    set_timer(session);
}

gboolean session_has_badge_of(const Session *session, const Tap *tap)
{
    Key key;

    return session->badge && tap->id && key_of_tag(&key, tap->type, tap->id) &&
           key_overlaps(&key, &session->badge->key);
}

void session_tag_returned(Session *session, const Tap *tap)
{
    g_free(session->tag);
    session->tag = g_strdup(tap->tag);
    session->grace_ends_usec = 0;
}

void session_tag_removed(Session *session, const char *tag, const char *reason)
{
    static const char *const losses[] = {"reader-lost", "fault", "suspend", "disabled", NULL};

    if (session->door->mode != MODE_WHILE_PRESENT || g_strcmp0(tag, session->tag) != 0)
        return;
    if (g_strv_contains(losses, reason)) {
        session->over(&(Cause){"reader-lost", "the reader or rfidd has gone", NULL}, session->data);
        return;
    }
    session->grace_ends_usec =
        rfid_boottime_usec() + session->door->grace_ms * G_TIME_SPAN_MILLISECOND;
    set_timer(session);
}

void session_save_length(Session *session)
{
    databases_save_session_length(session->databases, session->door->name,
                                  rfid_boottime_usec() - session->began_usec);
}
