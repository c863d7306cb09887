/* The progress bar, on standard error where that is a terminal. */
#include "terminal/progress.h"

#include <stdio.h>
#include <unistd.h>

#define BAR_WIDTH 30
/* Work on fewer pages than this is over before a bar could be read. */
#define SMALLEST_TOTAL 4

static int shown_width;

void progress_show(const char *label, guint done, guint total)
{
    if (total < SMALLEST_TOTAL || !isatty(STDERR_FILENO))
        return;

    g_autofree char *bar = g_strnfill((guint64)BAR_WIDTH * MIN(done, total) / total, '#');

    shown_width = fprintf(stderr, "\r%s [%-*s] %u/%u", label, BAR_WIDTH, bar, done, total);
}

void progress_clear(void)
{
    if (shown_width > 0)
        fprintf(stderr, "\r%*s\r", shown_width, "");
    shown_width = 0;
}
