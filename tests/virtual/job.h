/* A call under way, and the check that its answer and its effect on the tags are true. */
#pragma once

#include "common/pages.h"
#include "tests/virtual/field.h"

typedef enum {
    JOB_OTHER,
    JOB_READ,
    JOB_DUMP,
    JOB_WRITE,
} JobKind;

typedef struct {
    RfidCall call;
    JobKind kind;
    Badge *badge;
    gint64 made_at;
    RfidPages pages; /* To read, or to write */
    guint8 data[MAX_PAGES][PAGE_BYTES];

    /* job.c */
    RfidPages stored;  /* Seen to reach its tag */
    RfidPages unknown; /* As WriteFailed has it */
    RfidPages struck;  /* Changed by a garbled command meanwhile */
    guint strangers;   /* Its write commands that reached another tag */
    gboolean was_explained;
    gint64 answered_at;
} Job;

/* Takes the floating tuple. */
Job *job_new(const char *client, GVariant *arguments);
guint jobs_pending(void);
/* Whether a write to a page of the first block, where the configurations are, is under way. */
gboolean jobs_configure(void);
/* Finds the call behind each change to the tag, if there was any. */
void jobs_inspect(Badge *badge);
/* Forgets old calls, and finds those that were never answered. */
void jobs_review(gboolean is_over);
