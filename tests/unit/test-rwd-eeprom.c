/* The writes that make each change to an RWD QT's EEPROM, and what is remembered of them. */
#include "protocols/rwd-qt/eeprom.h"
#include "tests/unit/rig.h"

static GArray *new_plan(void)
{
    return g_array_new(FALSE, FALSE, sizeof(RfidEepromWrite));
}

/* Each write is its address and its value. */
#define assert_plan(plan, bytes)                                                                   \
    g_assert_cmpstr(rig_hex((guint8 *)(plan)->data, 2 * (plan)->len), ==, rig_normalize(bytes))

static gboolean plan_setting(GArray *plan, const char *key, const char *text, GError **error)
{
    g_autoptr(GVariant) value = g_variant_parse(NULL, text, NULL, NULL, NULL);

    return rfid_eeprom_plan_setting(plan, key, value, error);
}

static void note_all(RfidEeprom *eeprom, const GArray *plan, RfidByteState state)
{
    for (guint i = 0; i < plan->len; i++)
        rfid_eeprom_note(eeprom, &g_array_index(plan, RfidEepromWrite, i), state);
}

static void test_settings_go_where_the_manuals_map_has_them(void)
{
    static const char *const rows[][3] = {
        {"polling-delay-ms", "@u 0", "0000"},
        {"polling-delay-ms", "@u 65", "0040"},
        {"polling-delay-ms", "@u 262", "0060"},
        {"polling-delay-ms", "@u 8000", "00B0"},
        {"rf", "true", "0155"},
        {"rf", "false", "0100"},
        {"encryption", "false", "0300"},
        {"encryption", "true", "0301"},
        {"encryption-seed", "'A1B2C3D4'", "04A1 05B2 06C3 07D4"},
        {"hitag2-password", "'4D494B52'", "084D 0949 0A4B 0B52"},
        {"hitag2-tag-password", "'aa4854'", "0DAA 0E48 0F54"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GArray) plan = new_plan();

        g_assert_true(plan_setting(plan, rows[i][0], rows[i][1], NULL));
        assert_plan(plan, rows[i][2]);
    }
}

static void test_wrong_setting_is_refused_with_what_would_be_right(void)
{
    static const char *const rows[][3] = {
        {"polling-delay-ms", "@u 100", "65, 132"},
        {"hitag2-password", "'MIKR'", "8 hex digits"},
        {"hitag2-tag-password", "'06AA4854'", "6 hex digits"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GArray) plan = new_plan();
        g_autoptr(GError) error = NULL;

        g_assert_false(plan_setting(plan, rows[i][0], rows[i][1], &error));
        assert_error(error, RFID_ERROR_INVALID_ARGS, rows[i][2]);
        assert_plan(plan, "");
    }
}

static void test_list_holds_bytes_1_to_4_of_a_read_only_tag_once(void)
{
    const char *const ids[] = {"010FC34E30", "0fc34e30", "802A0102030405060708090A0B0C0D0E", NULL};
    g_autoptr(GArray) plan = new_plan();
    g_auto(GStrv) listed = NULL;
    RfidEeprom eeprom = {0};

    g_assert_true(rfid_eeprom_plan_allow_list(plan, ids, NULL));
    note_all(&eeprom, plan, RFID_BYTE_WRITTEN);
    g_assert_cmpstr(rfid_eeprom_allow_list(&eeprom, &listed), ==, "set");
    g_assert_cmpstrv(listed, ((const char *[]){"0FC34E30", "2A010203", NULL}));
}

static void test_ids_that_would_open_or_end_the_list_are_refused(void)
{
    static const char *const rows[][2] = {
        {"FFFFFFFF", "ends the list"}, {"01FFFFFFFF", "ends the list"},
        {"FFFFFF12", "every tag in"},  {"311E45", "8 hex digits"},
        {"311E45721", "8 hex digits"}, {"311E457G", "8 hex digits"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GArray) plan = new_plan();
        g_autoptr(GError) error = NULL;

        g_assert_false(
            rfid_eeprom_plan_allow_list(plan, (const char *[]){rows[i][0], NULL}, &error));
        assert_error(error, RFID_ERROR_INVALID_ARGS, rows[i][1]);
        assert_plan(plan, "");
    }
}

static void test_58_ids_fill_the_eeprom(void)
{
    const char *ids[60] = {0};
    g_autoptr(GArray) plan = new_plan();
    g_autoptr(GError) error = NULL;
    RfidEeprom eeprom = {0};

    for (guint8 i = 0; i < 59; i++)
        ids[i] = rig_hex((guint8[]){1, 2, 3, i}, 4);
    g_assert_false(rfid_eeprom_plan_allow_list(plan, ids, &error));
    assert_error(error, RFID_ERROR_INVALID_ARGS, "58 IDs");

    g_assert_true(rfid_eeprom_plan_allow_list(plan, ids + 1, NULL));
    note_all(&eeprom, plan, RFID_BYTE_WRITTEN);
    g_assert_cmpuint(plan->len, ==, 236);
    g_assert_cmpstr(rig_hex(eeprom.value + 248, 8), ==, "0102033AFFFFFFFF");
}

static const char *list_state(const RfidEeprom *eeprom)
{
    g_auto(GStrv) ids = NULL;

    return rfid_eeprom_allow_list(eeprom, &ids);
}

static void test_list_is_interrupted_until_its_last_byte_is_acknowledged(void)
{
    g_autoptr(GArray) plan = new_plan();
    RfidEeprom eeprom = {0};

    g_assert_cmpstr(list_state(&eeprom), ==, "unknown");
    rfid_eeprom_plan_allow_list(plan, (const char *[]){"311E4572", NULL}, NULL);
    note_all(&eeprom, plan, RFID_BYTE_TRIED);
    for (guint i = 0; i < plan->len; i++) {
        g_assert_cmpstr(list_state(&eeprom), ==, "interrupted");
        rfid_eeprom_note(&eeprom, &g_array_index(plan, RfidEepromWrite, i), RFID_BYTE_WRITTEN);
    }
    g_assert_cmpstr(list_state(&eeprom), ==, "set");

    g_array_set_size(plan, 0);
    rfid_eeprom_plan_allow_list(plan, (const char *[]){NULL}, NULL);
    assert_plan(plan, "14FF 15FF 16FF 17FF");
}

static void test_choice_of_read_only_type_is_repeated_only_on_request(void)
{
    g_autoptr(GArray) plan = new_plan();
    RfidEeprom eeprom = {0};

    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_EM4100 | RFID_TAG_MCRF200, TRUE);
    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_MCRF200, FALSE);
    note_all(&eeprom, plan, RFID_BYTE_TRIED);
    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_MCRF200, FALSE);
    assert_plan(plan, "1000");
    g_assert_cmphex(rfid_eeprom_read_only_types(&eeprom), ==, RFID_TAG_EM4100 | RFID_TAG_MCRF200);

    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_MCRF200, TRUE);
    note_all(&eeprom, plan, RFID_BYTE_WRITTEN);
    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_MCRF200, TRUE);
    rfid_eeprom_plan_types(plan, &eeprom, RFID_TAG_EM4100, FALSE);
    assert_plan(plan, "1000 1000 1001");
    g_assert_cmphex(rfid_eeprom_read_only_types(&eeprom), ==, RFID_TAG_MCRF200);
}

static void test_factory_reset_leaves_the_manuals_defaults(void)
{
    RfidEeprom eeprom = {0};

    rfid_eeprom_note_factory_reset(&eeprom, RFID_BYTE_WRITTEN);

    g_autoptr(GVariant) settings = g_variant_ref_sink(rfid_eeprom_settings(&eeprom));
    guint delay = 0;
    gboolean rf = FALSE;
    gboolean encryption = TRUE;

    g_variant_lookup(settings, "polling-delay-ms", "u", &delay);
    g_variant_lookup(settings, "rf", "b", &rf);
    g_variant_lookup(settings, "encryption", "b", &encryption);
    g_assert_true(delay == 262 && rf && !encryption);
    g_assert_cmpstr(list_state(&eeprom), ==, "empty");
    g_assert_cmphex(rfid_eeprom_read_only_types(&eeprom), ==, RFID_TAG_EM4100);
}

static void test_single_family_modules_have_another_map(void)
{
    g_assert_true(rfid_eeprom_fits_banner("b IDE RWD H1 (SEC_COM V1.00)"));
    g_assert_false(rfid_eeprom_fits_banner("b IDE RWD H1 (SECx V1.00)"));
}

#define ADD(name) g_test_add_func("/rwd-qt/eeprom/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(settings_go_where_the_manuals_map_has_them);
    ADD(wrong_setting_is_refused_with_what_would_be_right);
    ADD(list_holds_bytes_1_to_4_of_a_read_only_tag_once);
    ADD(ids_that_would_open_or_end_the_list_are_refused);
    ADD(58_ids_fill_the_eeprom);
    ADD(list_is_interrupted_until_its_last_byte_is_acknowledged);
    ADD(choice_of_read_only_type_is_repeated_only_on_request);
    ADD(factory_reset_leaves_the_manuals_defaults);
    ADD(single_family_modules_have_another_map);
    return g_test_run();
}
