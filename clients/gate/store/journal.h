/* The journal: audit entries as fields, and the running gate's own messages. */
#pragma once

#include "store/entry.h"

#include <syslog.h>

typedef enum {
    TO_JOURNAL = 1,
    TO_STANDARD_ERROR = 2,
    WITHOUT_NAMES = 4, /* in the journal, from which nothing can be erased */
} JournalFlags;

/* Until this is called, nothing goes anywhere. */
void journal_use(guint flags);

void journal_entry(const Entry *entry);
void journal_message(int priority, const char *format, ...) G_GNUC_PRINTF(2, 3);
