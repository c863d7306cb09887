/* An operation on one tag: making sure of it, logging in, and reading it with care. */
#pragma once

#include "daemon/engine/reader.h"
#include "protocols/tags/image.h"

typedef struct {
    RfidOp op;
    const RfidDriverClass *driver;
    RfidImage image;
    guint8 password[RFID_PAGE_SIZE];
    gboolean has_password; /* From the caller; else it is the factory's */
    RfidPages unordered;   /* Uncertain only as to their byte order */

    /* For the operation to set. Each is optional. */
    RfidOpStep on_vanished;    /* Where the tag's silence is no failure */
    gboolean may_stay_outside; /* A refused login leaves image.logged_in unset, and goes on */
    gboolean needs_every_page; /* The first protected page ends a fetch */
    RfidPages shown;           /* The pages that Progress counts */
    const guint8 (*expected)[RFID_PAGE_SIZE]; /* One read that matches this needs no second */

    /* tag-op.c */
    RfidOpStep confirmed, logged_in, recovered, proved;
    guint selects, logins, decoys, refused_decoys;

    /* fetch.c */
    RfidOpStep fetched, settled;
    RfidPages wanted, singly, to_settle;
    guint8 last_read[RFID_MAX_TRANSFER];
    guint reads, refusals, losses;
} RfidTagOp;

/* klass->size is that of a struct that begins with an RfidTagOp. Checks the option password. */
gpointer rfid_tag_op_new(const RfidOpClass *klass, RfidCall *call, RfidReader *reader,
                         const RfidTag *tag, GError **error);
gboolean rfid_tag_op_check_range(const RfidTagOp *tag_op, guint first, guint64 count,
                                 GError **error);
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
/* After a failure: confirms, and renews a login that the tag may have lost. */
void rfid_tag_op_recover(RfidTagOp *tag_op, RfidOpStep then);

/* Reads into the image those of the pages that it does not have. */
void rfid_tag_op_fetch(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then);
/* Reads whatever else could show whether zeros in these pages are real. */
void rfid_tag_op_settle(RfidTagOp *tag_op, RfidPages pages, RfidOpStep then);

/* The next fetch reads these pages again. */
void rfid_tag_op_forget(RfidTagOp *tag_op, RfidPages pages);
/* Of these pages, those whose rfid_image_state() is this one. */
RfidPages rfid_tag_op_pages_in_state(const RfidTagOp *tag_op, RfidPages pages, RfidPageState state);
