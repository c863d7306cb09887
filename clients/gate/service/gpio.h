/* A door's GPIO line, through version 2 of the kernel's character device (Linux 5.10). */
#pragma once

#include "config.h"

/* Takes the line as an output that is inactive. Returns its descriptor, or -1. */
int gpio_take(const DoorConfig *door, GError **error);

gboolean gpio_set(int line, gboolean active, GError **error);
