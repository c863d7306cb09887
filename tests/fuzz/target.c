/* The help that fuzz targets share. */
#include "tests/fuzz/target.h"

#include <errno.h>
#include <glib/gstdio.h>

static char *scratch;

/* A GLib warning is a fault. */
__attribute__((constructor)) static void make_warnings_fatal(void)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
}

const char *fuzz_target_name(void)
{
    g_assert_true(g_str_has_prefix(program_invocation_short_name, "fuzz-"));
    return program_invocation_short_name + strlen("fuzz-");
}

static void remove_scratch(void)
{
    g_autoptr(GDir) dir = g_dir_open(scratch, 0, NULL);

    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(scratch, name, NULL);

        g_remove(path);
    }
    g_rmdir(scratch);
}

const char *fuzz_file(const char *name, const guint8 *data, gsize size)
{
    if (!scratch) {
        scratch = g_dir_make_tmp("rfidd-fuzz-XXXXXX", NULL);
        g_assert_nonnull(scratch);
        atexit(remove_scratch);
    }

    g_autofree char *path = g_build_filename(scratch, name, NULL);

    /* Some file systems flush a file that is written over. */
    g_remove(path);
    g_assert_true(g_file_set_contents_full(path, (const char *)data, size, G_FILE_SET_CONTENTS_NONE,
                                           0600, NULL));
    return g_intern_string(path);
}
