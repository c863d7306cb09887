/* The serial port between the daemon and the simulated reader, and the damage done on it. */
#pragma once

#include <glib.h>

void cable_init(void);
void cable_clear(void);
void cable_set_plugged(gboolean plugged);

/* When the reader next does something, and when the daemon next has to run. */
gint64 cable_reader_deadline(void);
gint64 cable_daemon_deadline(void);
void cable_run_reader(void);
void cable_run_daemon(void);

/* When a command was last garbled, and when two exchanges close together were last damaged. */
gint64 cable_command_garbled_at(void);
gint64 cable_damaged_twice_at(void);
/* When a tag last stored half a write and refused it. */
gint64 cable_write_torn_at(void);
