/* Opening, setting up and closing a serial port, none of which may block. */
#pragma once

#include <glib.h>

/* FALSE for what is known not to be one. Opens nothing. */
gboolean rfid_serial_may_be_port(const char *device);

/*
 * Returns the descriptor, or -1 with a FaultCode and its sentence. The code is NULL where the
 * device has gone.
 */
int rfid_serial_open(const char *device, guint baud, const char **code, char **message);
void rfid_serial_close(int fd);
void rfid_serial_set_flow_control(int fd, gboolean on);
/* Input is held back until this byte, or a line feed, and read a piece at a time. 0: never. */
void rfid_serial_hold_until(int fd, guint8 last_byte);
/* FALSE also where the port has no modem lines to ask. */
gboolean rfid_serial_has_cts(int fd);
