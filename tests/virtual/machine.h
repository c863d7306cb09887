/* The daemon's clock, log and state file, made up. */
#pragma once

#include "daemon/state/store.h"

/* When the save under way is done. */
gint64 machine_deadline(const RfidStore *store);
void machine_tick(RfidStore *store);
