/* Programs that call the daemon at random, and vanish. */
#pragma once

#include <glib.h>

void clients_init(void);
gint64 clients_deadline(void);
void clients_tick(void);
