/* Opening, setting up and closing a serial port. These calls can block, so they run on a worker. */
#pragma once

#include <glib.h>

typedef struct {
    guint baud;
    gboolean flow_control;
    /*
     * If not 0, the kernel keeps input to itself until this byte or a line feed arrives. A wake-up
     * for each byte would be most of the cost of polling a reader.
     */
    guint8 last_byte;
} RfidSerialMode;

typedef struct {
    /* Why the port did not open: a FaultCode and its message. Both are NULL if it has gone. */
    const char *fault_code;
    char *fault;
    char *no_flow_control; /* A message, if the adapter was asked for flow control and refused */
} RfidSerialProblems;

typedef struct {
    char *device;
    int fd; /* -1 while it is closed */
    gboolean lacks_cts;
    RfidSerialProblems problems;
} RfidSerial;

#define RFID_NOT_SERIAL_FORMAT "%s is not a serial port. \"rfidctl ports\" lists those that are."

/* FALSE for a file that is known not to be a serial port. It opens nothing and does not block. */
gboolean rfid_serial_may_be_port(const char *device);

void rfid_serial_init(RfidSerial *serial, const char *device);
/* Only while it is closed. */
void rfid_serial_clear(RfidSerial *serial);

/* Closes the port first if it is open. */
void rfid_serial_open(RfidSerial *serial, guint baud);
void rfid_serial_close(RfidSerial *serial);
void rfid_serial_set_mode(RfidSerial *serial, RfidSerialMode wanted);
void rfid_serial_wait_for_cts_off(RfidSerial *serial);
