/* A door's session: who has it, and everything that makes it end by itself. */
#pragma once

#include "door-config.h"
#include "service/databases.h"
#include "service/taps.h"
#include "store/cause.h"

/* The receiver must end the session. */
typedef void (*SessionOver)(const Cause *cause, gpointer data);

typedef struct Session Session;

/* Audits the start. `grant` is the entry of the tap or command. A command has no tap or badge. */
Session *session_new(const DoorConfig *door, Databases *databases, const Entry *grant,
                     const Tap *tap, const Badge *badge, SessionOver over, gpointer data);

/* Frees the session, and returns the entry of its end, which the caller writes and frees. */
Entry *session_end(Session *session, const Cause *cause, gint64 *length_usec);

const Entry *session_start_entry(const Session *session);

/* On CLOCK_BOOTTIME. The end is 0 if there is no time limit. */
gint64 session_began_usec(const Session *session);
gint64 session_ends_usec(const Session *session);

void session_extend(Session *session);

/* Whether the tap is of the badge that has the session. */
gboolean session_has_badge_of(const Session *session, const Tap *tap);

/* For while-present: the session's badge is on a reader again, or some tag has left one. */
void session_tag_returned(Session *session, const Tap *tap);
void session_tag_removed(Session *session, const char *tag, const char *reason);

/* Stores the length so far, which the audit gets if the gate crashes. */
void session_save_length(Session *session);
