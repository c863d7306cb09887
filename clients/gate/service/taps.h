/* Taps, from the owner of org.rfidd alone and across its restarts. */
#pragma once

#include "model/decision.h"

#include <gio/gio.h>

typedef struct {
    const char *daemon, *path; /* where its reader is on the bus */
    const char *reader;
    const char *tag, *type, *id; /* its object, type and ID; NULL if the reader withheld them */
    gint64 boottime_usec;
    Reason objection; /* REASON_OK if only the badge is left to check */
} Tap;

typedef struct {
    void (*ready)(gpointer data); /* once, when no further tap can be missed */
    void (*tap)(const Tap *tap, gpointer data);
    /* `reason` is the daemon's. If the daemon has gone, it is "reader-lost" for each tag. */
    void (*removed)(const char *tag, const char *reason, gpointer data);
} TapHandlers;

typedef struct Taps Taps;

Taps *taps_new(GDBusConnection *bus, const TapHandlers *handlers, gpointer data);
void taps_free(Taps *taps);

/* Makes the reader beep and flash, if it can. */
void taps_answer(Taps *taps, const Tap *tap, gboolean granted);
