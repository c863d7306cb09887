/* The table of drivers: their names, and the tag types that each may be asked for. */
#include "tests/unit/rig.h"

static gboolean parse_types(const char *driver, const char *words, RfidTagTypes *types,
                            GError **error)
{
    g_auto(GStrv) names = g_strsplit(words, " ", -1);

    return rfid_driver_parse_types(rfid_driver_find(driver, NULL), (const char *const *)names,
                                   types, error);
}

static void test_unknown_driver_is_answered_with_all_names(void)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(rfid_driver_find("LF1S", &error));
    assert_error(error, RFID_ERROR_INVALID_ARGS,
                 "rwd-qt, tagtracer, lf1s, rdm6300, rdm630, id12, parallax, 7941e, em18, rf125, "
                 "text, ironlogic, wl134, pn532, auto.");
}

static void test_types_that_one_reader_serves_together_are_taken(void)
{
    RfidTagTypes types = 0;

    g_assert_true(parse_types("rwd-qt", "hitag-s hitag1", &types, NULL));
    g_assert_cmphex(types, ==, RFID_TAG_HITAG_S | RFID_TAG_HITAG1);
    g_assert_true(parse_types("auto", "em4x50 hitag2 em4x50", &types, NULL));
    g_assert_cmphex(types, ==, RFID_TAG_EM4X50 | RFID_TAG_HITAG2);
}

static void test_other_types_are_refused_with_the_choices(void)
{
    static const struct {
        const char *driver, *types;
        int code;
        const char *words;
    } rows[] = {
        {"lf1s", "hitag2", RFID_ERROR_NOT_SUPPORTED, "em4100, hitag1, hitag-s."},
        {"lf1s", "mifare", RFID_ERROR_INVALID_ARGS, "no tag type \"mifare\""},
        {"id12", "", RFID_ERROR_INVALID_ARGS, "at least one of these tag types: em4100."},
        {"rwd-qt", "em4100 hitag2", RFID_ERROR_INVALID_ARGS, "hitag-s; hitag2; em4100, mcrf200."},
        {"auto", "em4x50 mcrf200", RFID_ERROR_INVALID_ARGS, "No reader supports"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        RfidTagTypes types = 0;

        g_assert_false(parse_types(rows[i].driver, rows[i].types, &types, &error));
        assert_error(error, rows[i].code, rows[i].words);
    }
}

static void test_capabilities_are_those_of_the_manuals(void)
{
    static const char *const rows[][2] = {
        {"lf1s", "presence read write halt beep led field-off"},
        {"tagtracer", "presence read write login field-off reset"},
        {"rwd-qt", "presence read write configure allow-list factory-reset"},
        {"rdm6300", "presence"},
        {"rdm630", ""},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_auto(GStrv) names = rfid_driver_capability_names(rfid_driver_find(rows[i][0], NULL));
        g_autofree char *words = g_strjoinv(" ", names);

        g_assert_cmpstr(words, ==, rows[i][1]);
    }
}

#define ADD(name) g_test_add_func("/driver-table/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(unknown_driver_is_answered_with_all_names);
    ADD(types_that_one_reader_serves_together_are_taken);
    ADD(other_types_are_refused_with_the_choices);
    ADD(capabilities_are_those_of_the_manuals);
    return g_test_run();
}
