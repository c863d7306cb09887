/* Fuzzes the daemon's state file. Each record that is read must be usable, and survive a save. */
#include "daemon/spec.h"
#include "daemon/store.h"
#include "protocols/rwd-qt/notes.h"
#include "tests/fuzz/target.h"

static void check_record(RfidRecord *record)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GKeyFile) reread = g_key_file_new();
    g_auto(GStrv) ids = NULL;

    g_assert_true(g_utf8_validate(record->device, -1, NULL));
    g_assert_true(!record->name || rfid_spec_check_name(record->name, NULL));
    g_assert_nonnull(rfid_eeprom_allow_list(&rwd_notes(&record->notes)->eeprom, &ids));

    rfid_record_save(record, file, "record");
    g_autofree char *text = g_key_file_to_data(file, NULL, NULL);
    g_assert_true(g_key_file_load_from_data(reread, text, -1, G_KEY_FILE_NONE, NULL));

    g_autoptr(RfidRecord) again = rfid_record_load(reread, "record", NULL);
    g_assert_nonnull(again);
    g_assert_cmpstr(again->name, ==, record->name);
    g_assert_true(again->adopted == record->adopted && again->types == record->types);
    g_assert_cmpmem(&rwd_notes(&again->notes)->eeprom, sizeof(RfidEeprom),
                    &rwd_notes(&record->notes)->eeprom, sizeof(RfidEeprom));
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *directory = g_path_get_dirname(fuzz_file("readers.state", data, size));
    RfidStore *store = rfid_store_open(directory);
    const GPtrArray *records = rfid_store_records(store);

    for (guint i = 0; i < records->len; i++)
        check_record(records->pdata[i]);
    rfid_store_free(store);
    return 0;
}
