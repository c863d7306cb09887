/* Weekly schedules, such as "Mon-Fri 08:00-18:00; Sat 22:00-02:00", by the clock on the wall. */
#pragma once

#include <glib.h>

/* The schedule in its one spelling, which is empty for all hours. */
char *schedule_normalize(const char *text, GError **error);

/* FALSE too for a text that is no schedule. */
gboolean schedule_covers(const char *text, GDateTime *local);
