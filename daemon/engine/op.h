/* An operation: one call's conversation with a reader, written as steps that each ask once. */
#pragma once

#include "daemon/call.h"
#include "protocols/driver.h"

typedef struct RfidOp RfidOp;
typedef struct RfidReader RfidReader;

/* A step asks, waits for a save, ends the operation, or calls another step. */
typedef void (*RfidOpStep)(RfidOp *op);

typedef struct {
    gsize size;       /* Of the instance, which begins with an RfidOp */
    guint needs;      /* RfidCapability */
    const char *verb; /* Completes "The reader cannot ..." */
    gboolean writes;  /* Once begun, it goes on when its client leaves */
    guint timeout_ms; /* 0: the usual */
    RfidOpStep begin;
    RfidOpStep ending; /* Before the answer, however it ended, begun or not. Optional */
    RfidOpStep finalize;
} RfidOpClass;

struct RfidOp {
    const RfidOpClass *klass;
    RfidReader *reader;
    RfidCall *call; /* NULL for the daemon's own */
    RfidTag tag;    /* Of type 0 where it addresses none */
    gint64 deadline;

    /* For the steps to set. */
    gboolean works_offline; /* It asks nothing, and may run while the reader does not answer */
    gboolean must_complete; /* Neither the deadline nor a stop keeps the next question back */
    gboolean awaits_look;   /* The answer waits until the field has been looked at */

    /* The question, and for the next step its answer. */
    gboolean is_asking;
    RfidRequest request;
    RfidResult result;
    RfidOpStep then;
    GError *save_error;

    GError *stop;
    gboolean has_ended;
    GVariant *value;
    GError *error;
};

/* Does not take the call before rfid_reader_submit(). */
gpointer rfid_op_new(const RfidOpClass *klass, RfidCall *call, const RfidTag *tag);
void rfid_op_free(RfidOp *op);
/* NULL for the daemon's own. */
const char *rfid_op_client(const RfidOp *op);

/* For the steps. */

/* Ends the operation instead, and is FALSE, where it has been stopped or its time is up. */
gboolean rfid_op_ask(RfidOp *op, RfidRequest request, RfidOpStep then);
/* Stores the readers' records, and goes on with the outcome in save_error. */
void rfid_op_save(RfidOp *op, RfidOpStep then);
/* value is a floating tuple, or NULL. */
void rfid_op_succeed(RfidOp *op, GVariant *value);
void rfid_op_fail(RfidOp *op, RfidError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void rfid_op_take_error(RfidOp *op, GError *error);
/* Adds a sentence to the error. */
void rfid_op_explain(RfidOp *op, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For the reader. */

/* Ends it at its next question that can be left out. */
void rfid_op_stop(RfidOp *op, const GError *why);
/* Answers the call of an operation that has ended, and frees it. */
void rfid_op_answer(RfidOp *op);
