/* The project's error domain, mapped once to D-Bus error names. */
#pragma once

#include <glib.h>

#define RFID_ERROR (rfid_error_quark())

typedef enum {
    RFID_ERROR_FAILED,
    RFID_ERROR_INVALID_ARGS,
    RFID_ERROR_TAG_LOST,
    RFID_ERROR_READER_LOST,
    RFID_ERROR_TIMEOUT,
    RFID_ERROR_NOT_SUPPORTED,
    RFID_ERROR_NOT_AUTHORIZED,
    RFID_ERROR_PROTECTED,
    RFID_ERROR_DANGEROUS,
    RFID_ERROR_VERIFY_FAILED,
    RFID_ERROR_BUSY,
} RfidError;

GQuark rfid_error_quark(void);

/* The D-Bus name of an error. One from another domain is org.rfidd.Error.Failed. */
const char *rfid_error_bus_name(const GError *error);

/* Whether an error that came back from a D-Bus call is this one. */
gboolean rfid_error_is_remote(const GError *error, RfidError code);

/* Sets the error and is FALSE, for "return rfid_fail(...)". */
#define rfid_fail(error, code, ...) (g_set_error(error, RFID_ERROR, code, __VA_ARGS__), FALSE)
