/* The progress bar, on standard error where that is a terminal. */
#pragma once

#include <glib.h>

void progress_show(const char *label, guint done, guint total);
void progress_clear(void);
