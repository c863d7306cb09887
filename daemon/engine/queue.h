/* The operations that wait for one reader: bounded, fair between clients, and claimable. */
#pragma once

#include "daemon/engine/op.h"

typedef struct {
    GQueue waiting; /* In the order of running, but for what rfid_queue_yield() changes */
    char *claimer;
} RfidQueue;

/* Fails with Busy where the queue is full, or claimed by another client. */
gboolean rfid_queue_push(RfidQueue *queue, RfidOp *op, GError **error);
RfidOp *rfid_queue_pop(RfidQueue *queue, gboolean offline_only);
/* The client has had its turn: its other operations go to the back. */
void rfid_queue_yield(RfidQueue *queue, const char *client);
gboolean rfid_queue_is_empty(const RfidQueue *queue);

/* Each of these answers some of the waiting operations with an error. */
void rfid_queue_fail_all(RfidQueue *queue, const GError *error);
void rfid_queue_fail_client(RfidQueue *queue, const char *client, const GError *error);
void rfid_queue_fail_tag(RfidQueue *queue, const RfidTag *tag, const GError *error);
void rfid_queue_expire(RfidQueue *queue, gint64 now);
gint64 rfid_queue_deadline(const RfidQueue *queue);

/* Both fail with Busy where the claim is another's. */
gboolean rfid_queue_claim(RfidQueue *queue, const char *client, GError **error);
gboolean rfid_queue_release(RfidQueue *queue, const char *client, GError **error);
