/* What a fuzz target defines, and the help that targets share. */
#pragma once

#include <glib.h>

/* Aborts on a fault. libFuzzer calls it, or replay.c in a build without libFuzzer. */
int LLVMFuzzerTestOneInput(const guint8 *data, gsize size);

/* NAME, in the program fuzz-NAME. */
const char *fuzz_target_name(void);
/* Puts the bytes in a scratch file of this name, and returns its path, which is never freed. */
const char *fuzz_file(const char *name, const guint8 *data, gsize size);
