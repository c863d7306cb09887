/* rfidctl show: looks into a dump file. */
#include "image/file.h"
#include "image/map.h"
#include "image/native.h"
#include "verb.h"

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Image) image = file_load(*arguments, error);

    if (!image)
        return FALSE;
    if (option_given(OPTION_JSON))
        say_json_object(native_build(image));
    else
        map_print(image);
    return TRUE;
}

const Verb verb_show = {
    .name = "show",
    .arguments = "FILE",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = WITH(JSON),
    .summary = "Show what a dump file holds",
    .details = "Needs neither a reader nor the daemon.",
    .example = "show badge.json",
    .run = run,
};
