/* The driver of every reader that sends IDs and takes no commands. */
#pragma once

#include "protocols/read-only/scanner.h"
#include "protocols/stream.h"

typedef struct {
    RfidDriver base;
    RfidScanner scanner;
    RfidStream stream;
    gint64 heard_at;  /* The last byte, or the start of listening */
    gint64 pause_at;  /* When the silence becomes a pause; 0 if we are not waiting for that */
    gint64 wait_ends; /* Of a scan, or for a repeat of the held frame */
    RfidTag held;     /* The first frame, while we wait to see whether it is repeated */
    gboolean may_be_twin;
} RfidReadOnly;

void rfid_read_only_request(RfidDriver *driver);
void rfid_read_only_byte(RfidDriver *driver, guint8 byte);
void rfid_read_only_timeout(RfidDriver *driver);

/* The members that the classes of all these readers share. */
#define RFID_READ_ONLY_CLASS                                                                       \
    .size = sizeof(RfidReadOnly), .is_read_only = TRUE, .request = rfid_read_only_request,         \
    .byte = rfid_read_only_byte, .timeout = rfid_read_only_timeout
