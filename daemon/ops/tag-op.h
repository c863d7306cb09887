/* An operation on one tag: checking that it is the right one, logging in, and reading it. */
#pragma once

#include "daemon/engine/reader.h"
#include "protocols/tags/hitag-facts.h"
#include "protocols/tags/image.h"

#define RFID_UNKNOWN_SIZE "The tag's size is not known yet. Hold it closer, and try again."

typedef struct {
    RfidOp op;
    const RfidDriverClass *driver;
    RfidImage image;
    guint8 password[RFID_PAGE_SIZE];
    gboolean has_password; /* From the caller; else it is the factory's */
    RfidPages unordered;   /* Uncertain only as to their byte order */
    RfidPages unanswered;  /* Uncertain, as the tag refuses them without a reason to */
    RfidPages urgent;      /* To be read before the wanted pages */

    /* For the operation to set. Each is optional. */
    RfidOpStep on_vanished;      /* Runs instead of failing with TagLost */
    RfidOpStep on_login_refused; /* Runs instead of failing with Protected */
    gboolean may_stay_outside;   /* A refused login leaves image.logged_in unset, and goes on */
    gboolean needs_every_page;   /* The first page that cannot be read ends a fetch */
    RfidPages shown;             /* The pages that Progress counts */
    const guint8 (*expected)[RFID_PAGE_SIZE]; /* One read that matches this needs no second */
    const guint8 (*unwanted)[RFID_PAGE_SIZE]; /* Nor does one in which no page matches this */

    /* tag-op.c */
    guint64 required_pages;
    RfidOpStep confirmed, logged_in, recovered, proved;
    guint selects, logins, decoys, refused_decoys;

    /* fetch.c */
    RfidOpStep fetched, settled;
    RfidPages wanted, singly, to_settle;
    guint8 last_read[RFID_MAX_TRANSFER];
    guint reads, refusals, losses;
    gboolean has_order;
    RfidByteOrder order; /* Of the configuration page, as the reader sends it */

    /* open.c */
    RfidOpStep opened, examined;
    gboolean needs_login;
    RfidHitagFacts facts;
    RfidHitagGoal goal;
    guint questions;
} RfidTagOp;

/* klass->size is that of a struct that begins with an RfidTagOp. Checks the option password. */
gpointer rfid_tag_op_new(const RfidOpClass *klass, RfidCall *call, RfidReader *reader,
                         const RfidTag *tag, GError **error);
/* If the size of a Hitag S is not known yet, rfid_tag_op_open() finds it and checks again. */
gboolean rfid_tag_op_check_range(RfidTagOp *tag_op, guint first, guint64 count, GError **error);
gboolean rfid_tag_op_can_log_in(const RfidTagOp *tag_op);
gboolean rfid_parse_password(const char *text, guint8 *password, GError **error);

/* Each of these goes on with then, or ends the operation. */

/* Makes sure that the tag in the field is ours. */
void rfid_tag_op_confirm(RfidTagOp *tag_op, RfidOpStep then);
void rfid_tag_op_log_in(RfidTagOp *tag_op, RfidOpStep then);
/*
 * Some readers accept any password and fail later. One that refuses a wrong password means its
 * yes to ours, and image.login_proven is set.
 */
void rfid_tag_op_prove_login(RfidTagOp *tag_op, RfidOpStep then);
/* Confirms, and logs in where there is a password, or where reading needs one, or on demand. */
void rfid_tag_op_open(RfidTagOp *tag_op, gboolean needs_login, RfidOpStep then);
/* Fails unless a Hitag 1 or S is surely of the type that it was announced as. */
void rfid_tag_op_prove_type(RfidTagOp *tag_op, RfidOpStep then);
/* After a failure: confirms, and renews a login that the tag may have lost. */
void rfid_tag_op_recover(RfidTagOp *tag_op, RfidOpStep then);

/* Reads into the image those of the pages that it does not have. */
void rfid_tag_op_fetch(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then);
/* Reads whatever else could show whether zeros in these pages are real. */
void rfid_tag_op_settle(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then);

/* A request to write these pages, with the data in the reader's byte order. */
RfidRequest rfid_tag_op_write_request(const RfidTagOp *tag_op, guint first, guint count,
                                      const guint8 *data);
/* The next fetch reads these pages again. */
void rfid_tag_op_forget(RfidTagOp *tag_op, RfidPages pages);
/* Of these pages, those whose rfid_image_state() is this one. */
RfidPages rfid_tag_op_pages_in_state(const RfidTagOp *tag_op, RfidPages pages, RfidPageState state);
