/* Whether anything has confirmed the time of day since the machine booted. */
#include "service/clock.h"

#include "model/moment.h"
#include "store/state.h"

#include <sys/timex.h>

/* It holds the format's version and the ID of the boot in which the clock was confirmed. */
#define CONFIRMATION_FILE "clock-confirmed"
#define FORMAT_VERSION "1"

#define HARDWARE_CLOCKS "/sys/class/rtc"
/* The kernel's estimate of the error stays at this value until a time service sets it. */
#define UNSYNCHRONIZED_ERROR_USEC (16 * G_TIME_SPAN_SECOND)
#define MAX_DIFFERENCE_SECONDS 600
/* The start of 2025. A hardware clock that shows less has lost its power. */
#define EARLIEST_PLAUSIBLE 1735689600

static char *read_text(const char *path)
{
    char *text = NULL;

    return g_file_get_contents(path, &text, NULL, NULL) ? text : g_strdup("");
}

static char *confirmation_of_this_boot(void)
{
    g_autofree char *boot = read_text("/proc/sys/kernel/random/boot_id");

    return g_strconcat(FORMAT_VERSION " ", boot, NULL);
}

/* The kernel forgets a synchronization after some hours offline; systemd-timesyncd's file stays. */
static gboolean has_synchronized(void)
{
    struct timex state = {.modes = 0};

    return (adjtimex(&state) >= 0 && state.maxerror < UNSYNCHRONIZED_ERROR_USEC) ||
           g_file_test("/run/systemd/timesync/synchronized", G_FILE_TEST_EXISTS);
}

/* A hardware clock may keep UTC or local time. */
static gboolean shows_now(gint64 seconds)
{
    gint64 now = moment_now();
    g_autoptr(GDateTime) local = moment_local(now);
    gint64 local_now = now + g_date_time_get_utc_offset(local) / G_TIME_SPAN_SECOND;

    return MIN(ABS(seconds - now), ABS(seconds - local_now)) <= MAX_DIFFERENCE_SECONDS;
}

/*
 * That a hardware clock exists proves nothing: a Raspberry Pi 5 has one and is sold without its
 * battery. Such a clock starts in the distant past, and systemd then moves the system's time away.
 */
static gboolean agrees_with_hardware(void)
{
    g_autoptr(GDir) clocks = g_dir_open(HARDWARE_CLOCKS, 0, NULL);

    for (const char *name; clocks && (name = g_dir_read_name(clocks));) {
        g_autofree char *path = g_build_filename(HARDWARE_CLOCKS, name, "since_epoch", NULL);
        g_autofree char *text = read_text(path);
        gint64 seconds = g_ascii_strtoll(text, NULL, 10);

        if (seconds > EARLIEST_PLAUSIBLE && shows_now(seconds))
            return TRUE;
    }
    return FALSE;
}

/* The file matters only until the next boot, so it is not synced. */
gboolean clock_confirm(GError **error)
{
    g_autofree char *path = state_path(CONFIRMATION_FILE);
    g_autofree char *text = confirmation_of_this_boot();

    return g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, error);
}

gboolean clock_is_confirmed(void)
{
    static gboolean is_confirmed;

    if (is_confirmed)
        return TRUE;

    g_autofree char *path = state_path(CONFIRMATION_FILE);
    g_autofree char *stored = read_text(path);
    g_autofree char *expected = confirmation_of_this_boot();

    is_confirmed = g_str_equal(stored, expected);
    if (!is_confirmed && (has_synchronized() || agrees_with_hardware())) {
        is_confirmed = TRUE;
        clock_confirm(NULL);
    }
    return is_confirmed;
}

Reason clock_judge(gboolean has_reached_audit, gboolean must_be_confirmed)
{
    if (!has_reached_audit)
        return REASON_CLOCK;
    return must_be_confirmed && !clock_is_confirmed() ? REASON_CLOCK_UNCONFIRMED : REASON_OK;
}
