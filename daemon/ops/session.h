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

    /* session.c */
    RfidOpStep confirmed, logged_in, recovered, proved;
    guint selects, logins, decoys, refused_decoys;

    /* fetch.c */
    RfidOpStep fetched, settled;
    RfidPages wanted, singly, to_settle;
    guint8 last_read[RFID_MAX_TRANSFER];
    guint reads, refusals, losses;
} RfidSession;

/* klass->size is that of a struct that begins with an RfidSession. Checks the option password. */
gpointer rfid_session_new(const RfidOpClass *klass, RfidCall *call, RfidReader *reader,
                          const RfidTag *tag, GError **error);
gboolean rfid_session_check_range(const RfidSession *session, guint first, guint64 count,
                                  GError **error);
gboolean rfid_session_can_log_in(const RfidSession *session);
gboolean rfid_parse_password(const char *text, guint8 *password, GError **error);

/* Each of these goes on with then, or ends the operation. */

/* Makes sure that the tag in the field is ours. */
void rfid_session_confirm(RfidSession *session, RfidOpStep then);
void rfid_session_log_in(RfidSession *session, RfidOpStep then);
/*
 * Some readers accept any password and fail later. One that refuses a wrong password means its
 * yes to ours, and image.login_proven is set.
 */
void rfid_session_prove_login(RfidSession *session, RfidOpStep then);
/* Confirms, and logs in where there is a password, or where reading needs one, or on demand. */
void rfid_session_open(RfidSession *session, gboolean needs_login, RfidOpStep then);
/* After a failure: confirms, and renews a login that the tag may have lost. */
void rfid_session_recover(RfidSession *session, RfidOpStep then);

/* Reads into the image those of the pages that it does not have. */
void rfid_session_fetch(RfidSession *session, RfidPages pages, RfidOpStep then);
/* Reads whatever else could show whether zeros in these pages are real. */
void rfid_session_settle(RfidSession *session, RfidPages pages, RfidOpStep then);

/* The next fetch reads these pages again. */
void rfid_session_forget(RfidSession *session, RfidPages pages);
/* Of these pages, those whose rfid_image_state() is this one. */
RfidPages rfid_session_pages_in_state(const RfidSession *session, RfidPages pages,
                                      RfidPageState state);
