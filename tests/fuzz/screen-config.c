/* Fuzzes screen.conf. An origin that is accepted goes into a header, and must not break out of it.
 */
#include "bridge/config-file.h"
#include "screen/config.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(ScreenConfig) config =
        screen_config_load(fuzz_file("screen.conf", data, size), TRUE, &error);

    g_assert_true(!config != !error);
    if (!config)
        return 0;
    g_assert_true(config->port >= 1 && config->port <= G_MAXUINT16);
    g_assert_nonnull(config->logo.contents);
    for (char **origin = config->origins; *origin; origin++)
        g_assert_true(g_str_has_prefix(*origin, "http") && text_has_only(*origin, "-_.:/[]"));
    return 0;
}
