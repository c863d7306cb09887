/* Questions to the user at a terminal. */
#pragma once

#include <glib.h>

gboolean prompt_possible(void);

/* TRUE only for an explicit yes. */
gboolean prompt_confirm(const char *question);

/* A line that is not echoed, or NULL at the end of input. */
char *prompt_hidden(const char *question);
