/* One D-Bus method call, from its arrival to its answer. */
#pragma once

#include <gio/gio.h>

#include "common/error.h"

#define RFID_STOPPING "rfidd is stopping. Try again when it is back."

typedef struct {
    GDBusMethodInvocation *invocation;
    const char *client; /* The caller's unique bus name */
    GVariant *arguments;
    GVariant *options;          /* Its last argument where that is an a{sv}; else empty */
    gint64 waited;              /* For polkit, where that counts against the option timeout-ms */
    gboolean may_see_passwords; /* Those that a reader supplies by itself */
} RfidCall;

/* known is the keys that the method takes, with spaces between. */
gboolean rfid_call_check_options(const RfidCall *call, const char *known, GError **error);
/* A boolean option; FALSE where it is not given. */
gboolean rfid_call_flag(const RfidCall *call, const char *key);
/* A string option, or NULL. */
const char *rfid_call_text(const RfidCall *call, const char *key);

/* The rest touches the bus, and is in answer.c so that tests can replace it. */

/* Takes the invocation. */
RfidCall *rfid_call_new(GDBusMethodInvocation *invocation);

/* Signals to the caller alone, from the object and interface that it called. */
void rfid_call_progress(const RfidCall *call, guint done, guint total);
void rfid_call_write_failed(const RfidCall *call, GVariant *pages);

/* Each of these answers the call and frees it. value is a tuple, or NULL. */
void rfid_call_return(RfidCall *call, GVariant *value);
/* Takes the descriptor too. */
void rfid_call_return_descriptor(RfidCall *call, int fd);
void rfid_call_return_error(RfidCall *call, const GError *error);
void rfid_call_fail(RfidCall *call, RfidError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
