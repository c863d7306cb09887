/* One reader's operations: those that wait, and the one that runs. Clients take turns. */
#pragma once

#include "daemon/engine/op.h"

typedef struct RfidQueue RfidQueue;

/* Every operation that is pushed goes to ended exactly once, which takes it. */
RfidQueue *rfid_queue_new(void (*ended)(gpointer data, RfidOp *op), gpointer data);
/* Only when it is idle. */
void rfid_queue_free(RfidQueue *queue);

/* The operation fails with Busy if the queue is full, or is claimed by another client. */
void rfid_queue_push(RfidQueue *queue, RfidOp *op);
/* Makes the next operation the running one, and returns it. NULL if none waits. */
RfidOp *rfid_queue_advance(RfidQueue *queue, gboolean offline_only);
RfidOp *rfid_queue_running(const RfidQueue *queue);
/* The running operation has ended. Its client's other operations go to the back. */
void rfid_queue_finish(RfidQueue *queue);
gboolean rfid_queue_has_waiting(const RfidQueue *queue);

/* Each of these ends some of the waiting operations with an error. */
void rfid_queue_fail_all(RfidQueue *queue, const GError *error);
void rfid_queue_fail_online(RfidQueue *queue, const GError *error);
void rfid_queue_fail_tag(RfidQueue *queue, const RfidTag *tag);
void rfid_queue_cancel(RfidQueue *queue, const char *client);
void rfid_queue_expire(RfidQueue *queue, gint64 now);
gint64 rfid_queue_deadline(const RfidQueue *queue);

/* Cancels the client's operations, ends its claim, and stops its running one unless that writes. */
void rfid_queue_forget_client(RfidQueue *queue, const char *client);
/* Claim and Release. Each takes the call. A claim is answered after the running operation. */
void rfid_queue_claim(RfidQueue *queue, RfidCall *call);
void rfid_queue_release(RfidQueue *queue, RfidCall *call);
