/* Says in the status and the audit while the clock is unconfirmed. */
#pragma once

#include "service/databases.h"

/* All zero at first. */
typedef struct {
    gboolean is_reported;
    gint64 boot_moment; /* when the machine booted, by the unconfirmed clock */
} ClockReport;

/* Call it at the start and then regularly. `denies` is RequireConfirmedClock=. */
void clock_report_update(ClockReport *report, Databases *databases, gboolean denies);
