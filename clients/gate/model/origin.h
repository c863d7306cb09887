/* How an export writes down where a badge came from, so that a backup restores its source. */
#pragma once

#include "model/badge.h"

/* Fails unless the text can be a source's name. */
gboolean origin_check_name(const char *name, GError **error);

/* The source, followed by ":row" or ":unlisted" if its list has shut the badge out. */
char *origin_write(const Badge *badge);

/* Sets the badge's source. If the badge is revoked, this also sets why. */
gboolean origin_read(Badge *badge, const char *text, GError **error);
