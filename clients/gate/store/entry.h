/* One entry of the audit: a tap, an opening by hand, or a change. */
#pragma once

#include <glib.h>

#define EVENT_DELETE "delete"
#define EVENT_OUTCOME "outcome" /* in the journal, where an entry cannot be completed later */

/* What became of a granted opening. */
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

/* The entry in a line, without its time. */
char *entry_describe(const Entry *entry);

/* Who is giving this command, as at the first call; for sudo, the one who called that. */
const char *entry_user(void);
