/* The checks of "rfidctl doctor", and the report that they add to. */
#pragma once

#include "bus/snapshot.h"

typedef enum {
    LEVEL_OK,
    LEVEL_NOTE,
    LEVEL_PROBLEM
} Level;

/* The code is a stable word for scripts. The cure may be NULL. */
void report_add(Level level, const char *code, const char *cure, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Makes the last line say that a reader could not be checked. */
void report_doubt(void);

/* TRUE where no problem was found. */
gboolean report_finish(void);

/* The bus, the daemon and the user's group. Returns what the daemon knows, where it can be had. */
Snapshot *check_access(void);

/* Each known reader, and the ports that could be one. */
void check_readers(const Snapshot *snapshot);

/* What to do about a reader's fault, or NULL if the fault's own message says all. */
char *cure_fault(const Object *reader, GVariant *port);
char *cure_absent(GVariant *port);

/* USB serial adapters as the kernel sees them. The snapshot may be NULL. */
void check_adapters(const Snapshot *snapshot);

/* Reports the other programs that have the port open. TRUE where there are any. */
gboolean check_holders(const char *device, Level level);
