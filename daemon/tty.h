/* A serial device and an alarm clock in the main loop: all that a line knows of the world. */
#pragma once

#include <glib.h>

typedef struct RfidTty RfidTty;

/* run is called when there is something to read, and at the time last asked for. */
RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data);
void rfid_tty_free(RfidTty *tty);
/* A time of rfid_now(), or G_MAXINT64 for never. */
void rfid_tty_wake_at(RfidTty *tty, gint64 time);

/* Fails with a FaultCode and its sentence; with neither where the device has gone. */
gboolean rfid_tty_open(RfidTty *tty, guint baud, const char **code, char **message);
/* Drops what is unsent. Does nothing to one that is closed. */
void rfid_tty_close(RfidTty *tty);
gboolean rfid_tty_is_open(const RfidTty *tty);

/* The number of bytes, which may be 0; or -1 where the device has gone. */
gssize rfid_tty_read(RfidTty *tty, guint8 *bytes, gsize size);
/* What does not fit is dropped. FALSE where the device has gone. */
gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len);
void rfid_tty_set_flow_control(RfidTty *tty, gboolean on);
/*
 * Until this byte comes, those before it need neither wake us nor be read; 0 ends that, and makes
 * them readable. A wake-up for each byte would be most of the cost of polling a reader.
 */
void rfid_tty_hold_until(RfidTty *tty, guint8 last_byte);
gboolean rfid_tty_has_cts(const RfidTty *tty);
