/* Follows the links in a device's path. */
#include "common/real-path.h"

#include <errno.h>
#include <glib.h>
#include <stdlib.h>

#define MOST_LINKS 40

/*
 * Under umockdev 0.17, realpath() crashes on a link from the testbed to a pseudo-terminal, which is
 * how a serial port is faked there. So links at the path's end are followed here.
 */
char *rfid_real_path(const char *path)
{
    g_autofree char *step = g_strdup(path);

    for (guint links = 0; links < MOST_LINKS; links++) {
        g_autofree char *target = g_file_read_link(step, NULL);

        if (!target)
            return realpath(step, NULL);

        g_autofree char *folder = g_path_get_dirname(step);
        g_free(step);
        step = g_path_is_absolute(target) ? g_steal_pointer(&target)
                                          : g_build_filename(folder, target, NULL);
    }
    errno = ELOOP;
    return NULL;
}
