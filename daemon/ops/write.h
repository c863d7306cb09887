/* The safe write, which Write, Lock, Unlock and SetPassword share. */
#pragma once

#include "daemon/ops/tag-op.h"
#include "protocols/tags/write-plan.h"

typedef struct RfidWrite RfidWrite;

/* The search for what a damaged command has done. */
typedef struct {
    gboolean has_mismatch;
    gboolean has_found; /* A change that explains the mismatch */
    RfidPages suspects; /* Not yet checked, or changed and not yet restored */
    RfidPages group;    /* The suspects that are being checked */
    RfidPages changed;  /* Of the group, those to restore */
    RfidPages unseen;   /* The tag does not show them */
    RfidPages spoiled;  /* Changed, and not restored */
    guint tries, passwords_tried;
    RfidOpStep then;
} RfidRepair;

struct RfidWrite {
    RfidTagOp tag_op;
    RfidWritePlan plan;

    /* For a write that changes what it finds. It is called once the settings have been read. */
    gboolean (*make_plan)(RfidWrite *self, GError **error);
    /* Optional. More pages that make_plan needs. It is asked again until it names none. */
    RfidPages (*pages_to_plan_by)(const RfidWrite *self);
    const char *if_interrupted; /* Optional. A sentence on what the tag then holds */
    RfidLockChange change;
    RfidPasswordCheck password_check;

    /* commit.c */
    gboolean is_committing;
    gboolean is_guarding; /* The plan's guard page is being written for the first time */
    RfidPages written, unknown, unverified;
    RfidPages sent;     /* In any command so far */
    RfidPages doubtful; /* A command without an answer may still change them */
    guint tries;
    const char *remark; /* From the driver, for the caller */
    RfidOpStep committed;

    /* The last write command. */
    RfidRequest request;
    RfidPages chunk;
    RfidOutcome outcome;
    gboolean was_understood; /* The reader's answer shows that it got the command as sent */
    gboolean may_be_damaged; /* Nothing has shown yet that it arrived intact */
    RfidImage before;        /* What the tag held before it */
    RfidPages known;         /* The pages of before that are known */

    /* repair.c */
    RfidStrays strays;
    RfidRepair repair;

    /* password.c */
    guint8 old_password[RFID_PAGE_SIZE];
    gboolean tries_old;
    RfidOpStep found;
};

/* plan.pages is to be set to the pages that it may write. */
RfidWrite *rfid_write_new(RfidCall *call, RfidReader *reader, const RfidTag *tag, GError **error);

/* Of the pages left, those to write next. */
RfidPages rfid_write_next_pages(const RfidWrite *self, RfidPages left);
/* Writes and verifies the pages of a plan that has passed its check. */
void rfid_write_commit(RfidWrite *self, RfidOpStep then);
/* After a write to the password: puts the one that the tag takes into the image, as if read. */
void rfid_write_find_password(RfidWrite *self, RfidOpStep then);

/* The rest is for lines without a checksum. */

/* The other pages that the request could change if it were damaged. */
RfidPages rfid_write_pages_at_risk(RfidWrite *self);
/*
 * Reads those pages, and restores the ones that have changed. It fails the operation if a page
 * stays changed or cannot be cleared. Otherwise repair.has_found says whether any was hit.
 */
void rfid_write_repair(RfidWrite *self, gboolean has_mismatch, RfidOpStep then);
/* For on_login_refused: tries the values that a damaged command could have made the password. */
void rfid_write_try_stray_password(RfidOp *op);
/* For a write that has failed. Tells the caller what else its last command may have changed. */
void rfid_write_explain_damage(RfidWrite *self);
