/* Which requests are served: the checks that keep other web sites away from the screen. */
#pragma once

#include <libsoup/soup.h>

/*
 * Returns NULL, or the reason to refuse the request. It also sets the response's headers that tell
 * the browser what other sites may do. Any site may link to something that `is_public`.
 */
const char *access_check(SoupServerMessage *message, guint port, char **origins,
                         gboolean is_public);
