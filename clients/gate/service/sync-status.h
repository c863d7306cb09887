/* Shows in the service's status how the last sync of each source went. */
#pragma once

#include "store/database.h"

void sync_status_update(Database *badges);
