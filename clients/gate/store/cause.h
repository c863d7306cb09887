/* Why a door locks, and the audit entry that says so. */
#pragma once

#include "store/entry.h"

typedef struct {
    const char *word; /* stable, for programs */
    const char *explanation;
    const char *user; /* or NULL */
} Cause;

/* The entry for the end of what `start` began. The caller writes and frees it. */
Entry *cause_entry(const Cause *cause, const Entry *start, const char *event, gint64 length_usec);
