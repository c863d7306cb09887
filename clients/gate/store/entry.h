/* One entry of the audit: a tap, something that happened at a door, or a change. */
#pragma once

#include <glib.h>

#define EVENT_ALARM "alarm"
#define EVENT_DELETE "delete"
#define EVENT_SESSION_START "session-start"
#define EVENT_SESSION_END "session-end"
#define EVENT_OUTCOME "outcome" /* in the journal, where an entry cannot be completed later */

/* The outcome of the actions that unlock or lock a door. */
#define ACTION_RUNNING "running"
#define ACTION_OK "ok"
#define ACTION_FAILED "failed"
#define ACTION_UNKNOWN "unknown"

typedef enum {
    ENTRY_EVENT,
    ENTRY_DOOR,
    ENTRY_READER,
    ENTRY_TYPE,
    ENTRY_ID, /* the tag's, or for a change the badge's key */
    ENTRY_NAME,
    ENTRY_DECISION,
    ENTRY_REASON,
    ENTRY_ACTION,
    ENTRY_USER,
    ENTRY_DETAIL,
    ENTRY_SECONDS, /* how long it lasted, for the end of a session, an alarm or the like */
    ENTRY_FIELDS,
} EntryField;

/* It owns none of its text, and NULL is as good as empty. */
typedef struct {
    gint64 serial;
    gint64 time_usec;
    const char *text[ENTRY_FIELDS];
} Entry;

/* The same in the database, JSON and CSV. */
extern const char *const entry_field_names[ENTRY_FIELDS];

/* The field's name in the journal and in a program's environment. */
char *entry_variable(EntryField field);

const char *entry_text(const Entry *entry, EntryField field);

/* A copy does own its text. */
Entry *entry_copy(const Entry *entry);
void entry_set(Entry *copy, EntryField field, const char *text);
void entry_free(Entry *copy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Entry, entry_free)

/* A copy for an event of this moment, with the same door, reader, tag, name and user. */
Entry *entry_derive(const Entry *entry, const char *event);

/* A length of time as ENTRY_SECONDS holds it. */
char *entry_seconds(gint64 usec);

/* The entry in a line, without its time. */
char *entry_describe(const Entry *entry);

/* Who is giving this command, as at the first call; for sudo, the one who called that. */
const char *entry_user(void);
