/* Fuzzes the daemon's configuration. Every reader that comes of it must be one that can be run. */
#include "daemon/registry/config.h"

#include "protocols/driver-lookup.h"
#include "tests/fuzz/target.h"

static void check_spec(const RfidSpec *spec)
{
    g_assert_true(g_path_is_absolute(spec->device) && g_utf8_validate(spec->device, -1, NULL));
    g_assert_true(!spec->name || rfid_name_check(spec->name, NULL));
    g_assert_true(!spec->types || rfid_driver_check_types(spec->klass, spec->types, NULL));
    g_assert_cmpuint(spec->station, <=, spec->klass->has_stations ? G_MAXUINT8 : 0);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *flag = g_strndup((const char *)data, size);
    g_autoptr(RfidSpec) flagged = rfid_config_parse_flag(flag, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(RfidConfig) config =
        rfid_config_load(fuzz_file("rfidd.conf", data, size), TRUE, &error);

    if (flagged)
        check_spec(flagged);
    g_assert_true(!config != !error);
    for (guint i = 0; config && i < config->readers->len; i++)
        check_spec(config->readers->pdata[i]);
    return 0;
}
