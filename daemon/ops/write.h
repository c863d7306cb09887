/* The safe write, which Write, Lock, Unlock and SetPassword share. */
#pragma once

#include "daemon/ops/session.h"
#include "protocols/tags/write-plan.h"

typedef struct RfidWrite RfidWrite;

struct RfidWrite {
    RfidSession session;
    RfidWritePlan plan;

    /* For a write that changes what it finds. It is called once the settings have been read. */
    gboolean (*make_plan)(RfidWrite *self, GError **error);
    RfidLockChange change;
    gboolean required;

    /* commit.c */
    gboolean is_committing;
    RfidPages written, unknown, unverified;
    RfidPages chunk;
    RfidPages doubtful; /* An earlier try may have changed them */
    RfidOutcome outcome;
    guint tries;
    RfidOpStep committed;
};

/* plan.pages is to be set to the pages that it may write. */
RfidWrite *rfid_write_new(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error);

/* Writes and verifies the pages of a plan that has passed its check. */
void rfid_write_commit(RfidWrite *self, RfidOpStep then);
