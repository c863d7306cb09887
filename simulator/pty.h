/* The pseudo-terminal that stands in for a serial port, and the link that names it. */
#pragma once

#include "simulation.h"

typedef struct Pty Pty;

Pty *pty_new(const char *link, GError **error);
void pty_free(Pty *pty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pty, pty_free)

gboolean pty_plug(Pty *pty, GError **error);
void pty_unplug(Pty *pty);
/* NULL while unplugged. */
const char *pty_device(const Pty *pty);

/* Readable when the host has written; -1 while unplugged. */
int pty_data_fd(const Pty *pty);
/* Readable when the host has opened or closed the port. */
int pty_notify_fd(const Pty *pty);

/* Tells the simulation what the host has done since the last call. */
void pty_read(Pty *pty, Simulation *sim);
/* Passes on the simulation's output. */
void pty_write(Pty *pty, Simulation *sim);
