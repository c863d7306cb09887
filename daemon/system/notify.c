/* What systemd is told. Without systemd, none of this does anything. */
#include "daemon/system/notify.h"

#include <systemd/sd-daemon.h>

static gboolean feed(gpointer data)
{
    sd_notify(0, "WATCHDOG=1");
    return G_SOURCE_CONTINUE;
}

guint rfid_notify_start_watchdog(void)
{
    uint64_t usec;

    if (sd_watchdog_enabled(0, &usec) <= 0)
        return 0;
    return g_timeout_add(CLAMP(usec / 2000, 1, G_MAXINT), feed, NULL);
}

void rfid_notify_ready(void)
{
    sd_notify(0, "READY=1");
}

void rfid_notify_reloading(void)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" G_GINT64_FORMAT, g_get_monotonic_time());
}

void rfid_notify_stopping(void)
{
    sd_notify(0, "STOPPING=1");
}

void rfid_notify_status(RfidReaderCounts counts)
{
    static RfidReaderCounts told = {.ready = G_MAXUINT};

    if (memcmp(&counts, &told, sizeof told) == 0)
        return;
    told = counts;
    sd_notifyf(0, "STATUS=Readers: %u ready, %u with a fault, %u connecting or disabled, %u absent",
               counts.ready, counts.faulty, counts.other, counts.absent);
}
