/*
 * A serial device and a timer in the main loop. The main loop only reads and writes. Every other
 * system call can block for seconds on a USB adapter, so it runs on the port's worker.
 */
#pragma once

#include "daemon/port/serial.h"

typedef struct RfidTty RfidTty;

typedef enum {
    RFID_TTY_CLOSED,
    RFID_TTY_BUSY, /* The worker has the device */
    RFID_TTY_READY,
} RfidTtyState;

/* run is called if there is something to read, when the worker is done, and at the wake time. */
RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data);
/* Returns at once. If the device is open, the worker closes it later. */
void rfid_tty_free(RfidTty *tty);
/* A time of rfid_now(), or G_MAXINT64 for never. */
void rfid_tty_wake_at(RfidTty *tty, gint64 time);
/* Until this time, bytes that arrive do not cause a run. A run for another reason may read them. */
void rfid_tty_ignore_input_until(RfidTty *tty, gint64 time);
RfidTtyState rfid_tty_state(const RfidTty *tty);

/* These need a tty that is not busy. */

/* Closes the device first if it is open. */
void rfid_tty_open(RfidTty *tty, guint baud);
/* Drops the bytes that are not yet sent. */
void rfid_tty_close(RfidTty *tty);
/* What went wrong since the last open began. */
const RfidSerialProblems *rfid_tty_problems(const RfidTty *tty);

/* These need a tty that is ready. The first two make it busy, unless there is nothing to do. */

void rfid_tty_set_mode(RfidTty *tty, RfidSerialMode mode);
/* Waits until CTS is off, for 15 ms at most. */
void rfid_tty_wait_for_cts_off(RfidTty *tty);
/* The number of bytes, which may be 0; or -1 if the device has gone. */
gssize rfid_tty_read(RfidTty *tty, guint8 *bytes, gsize size);
/* Bytes that do not fit are dropped. FALSE if the device has gone. */
gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len);
