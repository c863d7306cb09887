/* The log: the journal where there is one, else standard error. */
#pragma once

#include <glib.h>
#include <syslog.h>

void rfid_log_init(gboolean verbose);

/*
 * priority is one of syslog's. reader and driver become journal fields, and may be NULL. Each
 * reader has a ration of messages, so that a flapping one cannot flood the log. Tag IDs may be
 * logged at LOG_DEBUG only, and passwords and page contents never.
 */
void rfid_log(int priority, const char *reader, const char *driver, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

#define rfid_log_plain(priority, ...) rfid_log(priority, NULL, NULL, __VA_ARGS__)
