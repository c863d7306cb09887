/* The safe write, which Write, Lock, Unlock and SetPassword share. */
#pragma once

#include "daemon/ops/tag-op.h"
#include "protocols/tags/write-plan.h"

typedef struct RfidWrite RfidWrite;

struct RfidWrite {
    RfidTagOp tag_op;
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
    gboolean may_have_strayed; /* A garbled command may have hit a page already written */
    RfidOpStep committed;

    /* password.c */
    guint8 old_password[RFID_PAGE_SIZE];
    gboolean tries_old;
    RfidOpStep found;
};

/* plan.pages is to be set to the pages that it may write. */
RfidWrite *rfid_write_new(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error);

/* Writes and verifies the pages of a plan that has passed its check. */
void rfid_write_commit(RfidWrite *self, RfidOpStep then);
/* After a write to the password: puts the one that the tag takes into the image, as if read. */
void rfid_write_find_password(RfidWrite *self, RfidOpStep then);
