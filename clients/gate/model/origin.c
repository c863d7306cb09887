/* How an export writes down where a badge came from. */
#include "model/origin.h"

#include "common/error.h"
#include "common/excerpt.h"

#include <string.h>

static const char *const suffixes[] = {
    [NOT_REVOKED] = "",
    [REVOKED_BY_HAND] = "",
    [REVOKED_BY_ROW] = ":row",
    [REVOKED_UNLISTED] = ":unlisted",
};

gboolean origin_check_name(const char *name, GError **error)
{
    return door_name_is_valid(name) || g_ascii_strcasecmp(name, "all") == 0 ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "\"%s\" is not a valid source name; use up to %d letters, digits, \"-\", "
                     "\"_\" and \".\", and start with a letter or digit",
                     rfid_excerpt(name).text, DOOR_MAX_NAME);
}

char *origin_write(const Badge *badge)
{
    return g_strconcat(badge->source, suffixes[badge->revoked], NULL);
}

gboolean origin_read(Badge *badge, const char *text, GError **error)
{
    g_autofree char *name = g_strdup(text);

    for (Revoked cause = REVOKED_BY_ROW; cause <= REVOKED_UNLISTED; cause++) {
        if (!g_str_has_suffix(text, suffixes[cause]))
            continue;
        name[strlen(text) - strlen(suffixes[cause])] = '\0';
        badge->revoked = badge->revoked ? cause : NOT_REVOKED;
    }
    if (!g_str_equal(text, SOURCE_BY_HAND) && !g_str_equal(text, SOURCE_IMPORT) &&
        !origin_check_name(name, error))
        return FALSE;
    badge->source = g_intern_string(name);
    return TRUE;
}
