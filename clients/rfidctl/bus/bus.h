/* The connection to the daemon. Each error that comes back is a sentence for the user. */
#pragma once

#include "reach.h"

/* The longest that the daemon allows. A slow RWD QT or a polkit prompt can use much of it. */
#define OPERATION_TIMEOUT_MS 600000

typedef enum {
    CALL_QUICK,      /* answered at once, without the reader */
    CALL_OPERATION,  /* queued for the reader */
    CALL_PRIVILEGED, /* an operation that polkit may ask about */
    CALL_WRITE,      /* a privileged one whose outcome must be told even after Ctrl-C */
    CALL_ENDLESS,    /* with no time limit */
} CallKind;

/* Connects on first use. The connection stays ours. */
GDBusConnection *bus_get(GError **error);

/* Where the system bus has no daemon: fails, replacing the error, if the session bus has one. */
gboolean bus_check_session_not_meant(GError **error);

/* Returns the reply's tuple. Signals are dispatched meanwhile, except in a quick call. */
GVariant *bus_call(CallKind kind, const char *path, const char *interface, const char *method,
                   GVariant *arguments, GError **error);

/* As bus_call(), where the reply is of no interest. */
gboolean bus_do(CallKind kind, const char *path, const char *interface, const char *method,
                GVariant *arguments, GError **error);

/* Makes a privileged call that takes nothing and returns a descriptor. Returns that, or -1. */
int bus_open_stream(const char *path, const char *interface, const char *method, GError **error);

/* Subscribes to the daemon's signals; NULL stands for any. Only after a successful bus_get(). */
guint bus_subscribe(const char *interface, const char *member, GDBusSignalCallback callback,
                    gpointer data);
void bus_unsubscribe(guint subscription);

/* The daemon's process, or 0 where it is not running. */
guint bus_daemon_pid(void);

/* Whether a call failed without a word from the daemon, so that anything may have happened. */
gboolean bus_went_unanswered(const GError *error);

/* The signal that arrived during a write, or 0. */
int bus_interruption(void);
