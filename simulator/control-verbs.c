/* What the verbs of the command language have in common. */
#include "control-verbs.h"

#include "text.h"

gboolean control_require_plugged(const Control *control, GError **error)
{
    return pty_device(control->pty) || fail(error, "the reader is unplugged; \"plug\" it in first");
}

GByteArray *control_parse_bytes(char **words, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", words);

    return parse_hex(text, error);
}
