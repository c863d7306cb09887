/* Chooses a reader's next request: a step of an operation, or a scan before, between or after. */
#pragma once

#include "daemon/engine/presence.h"
#include "daemon/engine/queue.h"
#include "daemon/engine/status.h"

typedef struct RfidScheduler RfidScheduler;

/* The arguments must outlive the scheduler. */
RfidScheduler *rfid_scheduler_new(const RfidReaderStatus *status, const RfidLineState *line,
                                  RfidLink *link, RfidPresence *presence, RfidQueue *queue);
void rfid_scheduler_free(RfidScheduler *self);

/* Whether the reader can take this operation now. */
gboolean rfid_scheduler_check(const RfidScheduler *self, const RfidOp *op, GError **error);

/* For a link that is up. Submits its next request and returns TRUE, if there is one. */
gboolean rfid_scheduler_take_turn(RfidScheduler *self, gint64 now);
/* When it next has a request for a link that is up. */
gint64 rfid_scheduler_next_turn(const RfidScheduler *self);
void rfid_scheduler_take_result(RfidScheduler *self, gint64 now, const RfidResult *result);
/* Ends the operations whose time is up, and runs those that need no reader. */
void rfid_scheduler_tick(RfidScheduler *self, gint64 now);

/* The link has come up, so the first operation need not wait for a scan. */
void rfid_scheduler_note_connected(RfidScheduler *self);
/* Switches the reader's field on or off, as the status says, before anything else. */
void rfid_scheduler_renew_field(RfidScheduler *self);
/* Whether an operation has the reader to itself, so that tags cannot be seen. */
gboolean rfid_scheduler_is_blind(const RfidScheduler *self);
gboolean rfid_scheduler_is_idle(const RfidScheduler *self);

/* The link is down. Fails the operations that need it, or with all every operation. */
void rfid_scheduler_abort(RfidScheduler *self, const GError *why, gboolean all);
/* Refuses new operations and ends the others. A page that is being written is finished first. */
void rfid_scheduler_stop(RfidScheduler *self, const char *why, gint64 now);
void rfid_scheduler_resume(RfidScheduler *self);
/* NULL unless it has been stopped. */
const GError *rfid_scheduler_stop_reason(const RfidScheduler *self);
/* After a stop: the time from which the link may be closed. */
gint64 rfid_scheduler_stop_time(const RfidScheduler *self);
