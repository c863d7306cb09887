/* What a reader shows of itself: its driver, its tag types, its state and its fault. */
#pragma once

#include "daemon/engine/link.h"
#include "daemon/state/profile.h"
#include "daemon/system/log.h"

/* Only the reader changes it. */
typedef struct {
    const RfidSpec *spec;
    RfidProfile *profile;
    const RfidDriverClass *klass;
    char firmware[sizeof((RfidDriver *)NULL)->firmware];
    const char *state;
    const char *fault_code; /* NULL without a fault */
    char *fault;
    RfidTagTypes types;   /* Those that it reports */
    RfidTagTypes visible; /* Those that it can see in its present mode */
    gboolean is_enabled;
    gboolean has_given_tag;
    gboolean on_session_bus; /* For the commands in messages */

    /* A look is the time after a start or a gap, until a tag or an empty field has been seen. */
    gint64 look_until;   /* 0 outside a look */
    gboolean has_looked; /* Since the link came up or the reader was enabled */

    const char *op_fault_code; /* A fault that an operation has left */
    char *op_fault;
    gboolean has_changed; /* The listener has not been told yet */
} RfidReaderStatus;

#define rfid_status_log(status, priority, ...)                                                     \
    rfid_log(priority, (status)->spec->name, (status)->klass->name, __VA_ARGS__)

void rfid_status_init(RfidReaderStatus *status, const RfidSpec *spec, RfidProfile *profile);
void rfid_status_clear(RfidReaderStatus *status);

/* Takes the driver's class and firmware from the link. */
void rfid_status_follow_driver(RfidReaderStatus *status, const RfidLink *link);
/* Works out the types to report. Returns whether they changed. */
gboolean rfid_status_follow_types(RfidReaderStatus *status, const RfidLink *link);
/* Works out the state and the fault, and logs a change. */
void rfid_status_follow_state(RfidReaderStatus *status, const RfidLink *link,
                              const RfidLineState *line);
