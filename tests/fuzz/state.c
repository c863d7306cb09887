/* Fuzzes the daemon's state file. Each profile that is read must be usable, and survive a save. */
#include "daemon/engine/spec.h"
#include "daemon/state/store.h"
#include "protocols/rwd-qt/notes.h"
#include "tests/fuzz/target.h"

static void check_profile(RfidProfile *profile)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GKeyFile) reread = g_key_file_new();
    g_auto(GStrv) ids = NULL;

    g_assert_true(g_utf8_validate(profile->device, -1, NULL));
    g_assert_true(!profile->name || rfid_name_check(profile->name, NULL));
    g_assert_nonnull(rfid_eeprom_allow_list(&rwd_notes(&profile->notes)->eeprom, &ids));

    rfid_profile_save(profile, file, "profile");
    g_autofree char *text = g_key_file_to_data(file, NULL, NULL);
    g_assert_true(g_key_file_load_from_data(reread, text, -1, G_KEY_FILE_NONE, NULL));

    g_autoptr(RfidProfile) again = rfid_profile_load(reread, "profile", NULL);
    g_assert_nonnull(again);
    g_assert_cmpstr(again->name, ==, profile->name);
    g_assert_true(again->adopted == profile->adopted && again->types == profile->types);
    g_assert_cmpmem(&rwd_notes(&again->notes)->eeprom, sizeof(RfidEeprom),
                    &rwd_notes(&profile->notes)->eeprom, sizeof(RfidEeprom));
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *directory = g_path_get_dirname(fuzz_file("readers.state", data, size));
    RfidStore *store = rfid_store_open(directory);
    const GPtrArray *profiles = rfid_store_profiles(store);

    for (guint i = 0; i < profiles->len; i++)
        check_profile(profiles->pdata[i]);
    rfid_store_free(store);
    return 0;
}
