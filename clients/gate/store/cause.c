/* Why a door locks, and the audit entry that says so. */
#include "store/cause.h"

Entry *cause_entry(const Cause *cause, const Entry *start, const char *event, gint64 length_usec)
{
    Entry *end = entry_derive(start, event);
    g_autofree char *seconds = entry_seconds(length_usec);

    entry_set(end, ENTRY_REASON, cause->word);
    entry_set(end, ENTRY_DETAIL, cause->explanation);
    entry_set(end, ENTRY_USER, cause->user);
    entry_set(end, ENTRY_SECONDS, seconds);
    return end;
}
