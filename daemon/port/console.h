/* Recognizes a login console on a serial port. */
#pragma once

#include <glib.h>

/* Whether the device has the group and mode that a getty gives it, or is the kernel's console. */
gboolean rfid_console_owns(const char *device);
/* holder is from rfid_describe_holder(). */
gboolean rfid_console_is_program(const char *holder);
/* A message that says how to turn the console off. */
char *rfid_console_advice(const char *device);
