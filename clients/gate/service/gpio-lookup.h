/* Finds a GPIO line by its name or its chip's label, which stay the same when chips are renumbered.
 */
#pragma once

#include "door-config.h"

/* Opens the line's chip and sets the line's offset. Returns the chip's descriptor, or -1. */
int gpio_lookup(const LineAddress *line, guint *offset, GError **error);

/* Sets an error for a GPIO call that failed with this errno, with advice. Returns FALSE. */
gboolean gpio_fail(int number, GError **error);
