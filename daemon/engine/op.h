/* An operation: the work for one call, as a chain of steps that each make one request. */
#pragma once

#include "daemon/engine/call.h"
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
    RfidOpStep ending; /* Optional. Runs before every answer, even if it never began */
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
    gboolean must_complete; /* The next request is made even after the deadline or a stop */
    gint64 resumes_at;      /* The next request waits until then, and the reader scans meanwhile */
    gboolean awaits_look;   /* The answer waits until the field has been looked at */

    /* The request, and its result for the next step. */
    gboolean is_asking;
    RfidRequest request;
    gint64 asked_at;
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
/* Fails with NotSupported if the driver lacks a capability that the operation needs. */
gboolean rfid_op_check_driver(const RfidOpClass *klass, const RfidDriverClass *driver,
                              GError **error);

/* For the steps. */

/* If the operation was stopped or its time is up, this ends it instead and returns FALSE. */
gboolean rfid_op_ask(RfidOp *op, RfidRequest request, RfidOpStep then);
/* value is a floating tuple, or NULL. */
void rfid_op_succeed(RfidOp *op, GVariant *value);
void rfid_op_fail(RfidOp *op, RfidError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void rfid_op_take_error(RfidOp *op, GError *error);
/* Adds a sentence to the error. */
void rfid_op_explain(RfidOp *op, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For the reader. */

/* Ends it at its next request, unless must_complete is set. */
void rfid_op_stop(RfidOp *op, const GError *why);
/* Answers the call of an operation that has ended, and frees it. */
void rfid_op_answer(RfidOp *op);
