/* GPIO lines, through version 2 of the kernel's character device (Linux 5.10). */
#pragma once

#include "door-config.h"

/* Each error here reads on from a subject such as "The door front". */

/* Fails if the machine has no such line. It does not take the line. */
gboolean gpio_check(const LineAddress *line, GError **error);

/* Takes the line as an output that is inactive. Returns its descriptor, or -1. */
int gpio_take_output(const LineAddress *line, gboolean active_low, GError **error);

/* Takes the line as an input. Returns a descriptor that is readable after each edge, or -1. */
int gpio_take_input(const InputConfig *input, GError **error);

gboolean gpio_set(int descriptor, gboolean active, GError **error);
gboolean gpio_get(int descriptor, gboolean *active, GError **error);

/* Discards the edges that have arrived, and tells whether there were any. It does not wait. */
gboolean gpio_discard_edges(int descriptor, gboolean *any, GError **error);
