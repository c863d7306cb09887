/* What /proc tells of other programs. Nothing here opens a port. */
#pragma once

#include <glib.h>

typedef struct {
    guint pid;
    const char *name;
} Process;

/* The first process of that name, or 0. */
guint machine_find_process(const char *name);

/* Every Process that has the device open or locked, as far as we may see. */
GArray *machine_find_holders(const char *device);
