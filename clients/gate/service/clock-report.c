/* Says in the status and the audit while the clock is unconfirmed. */
#include "service/clock-report.h"

#include "common/boottime.h"
#include "service/clock.h"
#include "service/status.h"

#define UNCONFIRMED "is unconfirmed, as it has no battery and has not synchronized since boot"
#define WAY_OUT "; connect the network, or check it and run \"rfid-gate accept-clock\""

static gint64 boot_moment(void)
{
    return (g_get_real_time() - rfid_boottime_usec()) / G_USEC_PER_SEC;
}

static void audit(Databases *databases, const char *reason, const char *detail)
{
    Entry entry = {
        .time_usec = g_get_real_time(),
        .text = {[ENTRY_EVENT] = "clock", [ENTRY_REASON] = reason, [ENTRY_DETAIL] = detail}};

    databases_write(databases, &entry);
}

void clock_report_update(ClockReport *report, Databases *databases, gboolean denies)
{
    gboolean is_confirmed = clock_is_confirmed();

    if (!is_confirmed && !report->is_reported) {
        report->boot_moment = boot_moment();
        audit(databases, "unconfirmed",
              "the clock " UNCONFIRMED "; the times of the next entries may be wrong");
    } else if (is_confirmed && report->is_reported) {
        g_autofree char *detail =
            g_strdup_printf("the clock is confirmed, and has moved by %+" G_GINT64_FORMAT " s",
                            boot_moment() - report->boot_moment);

        audit(databases, "confirmed", detail);
    }
    report->is_reported = !is_confirmed;
    status_set("The system clock", is_confirmed ? NULL
                                   : denies     ? UNCONFIRMED
                                       ", so badges with dates or a schedule are denied" WAY_OUT
                                            : UNCONFIRMED WAY_OUT);
}
