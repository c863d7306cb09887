/* Asks polkit whether a caller may, and holds its call meanwhile. */
#pragma once

#include "daemon/engine/call.h"

/* One bit each, so that a value is one action or a set of them. */
typedef enum {
    RFID_ACTION_CONFIGURE = 1 << 0,
    RFID_ACTION_WRITE = 1 << 1,
    RFID_ACTION_WRITE_DANGEROUS = 1 << 2,
} RfidAction;

typedef struct {
    GQueue checks;
    guint begun;
} RfidPolkit;

/*
 * Takes the call and data, which is freed with g_free(). If every action is allowed, it hands the
 * call to granted, and otherwise it refuses the call. If answer is given, nobody is prompted, the
 * verdict is stored there, and the call always goes to granted.
 */
void rfid_polkit_check(RfidPolkit *polkit, RfidCall *call, guint actions, gboolean *answer,
                       void (*granted)(RfidCall *call, gpointer data), gpointer data);
/* Ends the client's calls, and closes their prompts; with NULL, everyone's. */
void rfid_polkit_fail(RfidPolkit *polkit, const char *client, const GError *error);
