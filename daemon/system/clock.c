/* The daemon's clock. It is a file of its own so that tests can link a virtual clock instead. */
#include "daemon/system/clock.h"

#include "common/boottime.h"

gint64 rfid_now(void)
{
    return rfid_boottime_usec();
}
