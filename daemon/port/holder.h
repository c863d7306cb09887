/* Finds out which process has a port, as far as we are allowed to see. */
#pragma once

#include <glib.h>

/* "ModemManager (pid 712)", or "another program". */
char *rfid_describe_holder(const char *device);
/* Whether another program can be seen to use the device without having locked it with flock(). */
gboolean rfid_is_held(const char *device);
