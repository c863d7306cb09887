/* The daemon's clock. */
#include "daemon/clock.h"

#include <time.h>

gint64 rfid_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_BOOTTIME, &now);
    return (gint64)now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}
