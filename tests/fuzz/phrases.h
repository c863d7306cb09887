/* Well-formed replies, which take the fuzzer past checksums and banners. */
#pragma once

#include <glib.h>

/* One of the replies that this driver's reader gives; of any reader's for auto. */
const GByteArray *fuzz_phrase(const char *driver, guint choice);
