/* Taps, from the owner of org.rfidd alone and across its restarts. */
#pragma once

#include "model/decision.h"

#include <gio/gio.h>

typedef struct {
    const char *daemon, *path; /* where its reader is on the bus */
    const char *reader;
    const char *type, *id; /* NULL where the reader withheld them */
    gint64 boottime_usec;
    Reason objection; /* REASON_OK where the rest is up to the badge */
} Tap;

typedef struct {
    void (*ready)(gpointer data); /* once, when no further tap can be missed */
    void (*tap)(const Tap *tap, gpointer data);
} TapHandlers;

typedef struct Taps Taps;

Taps *taps_new(GDBusConnection *bus, const TapHandlers *handlers, gpointer data);
void taps_free(Taps *taps);

/* Has the reader beep and flash, where it can. */
void taps_answer(Taps *taps, const Tap *tap, gboolean granted);
