/* The clock of the daemon's signals and the gate's sessions. */
#include "common/boottime.h"

#include <time.h>

gint64 rfid_boottime_usec(void)
{
    struct timespec now;

    clock_gettime(CLOCK_BOOTTIME, &now);
    return (gint64)now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}
