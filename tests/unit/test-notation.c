/* The numbers of tags, against those published in forums and by a reader vendor. */
#include "common/hex.h"
#include "common/number.h"
#include "tests/unit/rig.h"

static const char *const keys[] = {"dez10", "dez8",   "wiegand26", "dez5.5",
                                   "ik2",   "unique", "ik3",       "zk"};

/* In the order of the keys; NULL where none was published. */
static const struct {
    const char *id;
    const char *numbers[G_N_ELEMENTS(keys)];
} published[] = {
    {"0102B0C1FD",
     {"0045138429", "11583997", "176,49661", "00688.49661", "00004340105725", NULL,
      "000550830441407", "08000400001308031115"}},
    {"EACE141C42",
     {"3457424450", "01317954", "020,07234", "52756.07234", "01008479771714", "5773283842",
      "000375594170434", "05070703020803080402"}},
    {"0110185C5B",
     {"0270031963", "01596507", "024,23643", "04120.23643", "00004564999259", "8008183ADA",
      "000549891619546", "08000008010803101310"}},
    {"0000009291",
     {"0000037521", "00037521", "000,37521", "00000.37521", "00000000037521", "0000004989",
      "000000000018825", "00000000000004090809"}},
    {"6F007B3972", {"0008075634", NULL, "123,14706"}},
    {"010063E9AE", {"0006547886"}},
    {"01026F6C3A", {"0040856634", "07302202", "111,27706", "00623.27706"}},
};

static void for_each_number(void (*check)(const guint8 *id, const char *key, const char *number))
{
    for (guint row = 0; row < G_N_ELEMENTS(published); row++)
        for (guint i = 0; i < G_N_ELEMENTS(keys); i++)
            if (published[row].numbers[i])
                check(rig_tag("em4100", published[row].id).id, keys[i], published[row].numbers[i]);
}

static void check_printing(const guint8 *id, const char *key, const char *number)
{
    g_autofree char *printed = rfid_notation_format(key, id);

    g_assert_cmpstr(printed, ==, number);
}

static void check_reading(const guint8 *id, const char *key, const char *number)
{
    const guint8 other[] = {id[0], id[1], id[2] ^ 1, id[3], id[4]};
    g_autofree char *hex = rfid_hex_format(id, RFID_EM4100_ID_SIZE);
    g_autofree char *other_hex = rfid_hex_format(other, sizeof other);
    RfidReadings readings;
    guint matches = 0;

    g_assert_true(rfid_number_parse(number, key, &readings, NULL));
    g_assert_cmpuint(readings.count, ==, 1);
    g_assert_true(rfid_reading_matches(readings.each, hex));
    g_assert_false(rfid_reading_matches(readings.each, other_hex));
    g_assert_true(rfid_number_parse(number, NULL, &readings, NULL));
    for (guint i = 0; i < readings.count; i++)
        matches += rfid_reading_matches(&readings.each[i], hex);
    g_assert_cmpuint(matches, >, 0);
}

static void test_every_published_number_is_printed(void)
{
    for_each_number(check_printing);
}

static void test_every_published_number_finds_its_tag(void)
{
    for_each_number(check_reading);
}

static void test_leading_zeros_stay(void)
{
    const RfidTag tag = rig_tag("em4100", "0001000001");

    check_printing(tag.id, "dez10", "0016777217");
    check_printing(tag.id, "dez8", "00000001");
}

static void test_largest_id_overflows_nothing(void)
{
    const RfidTag tag = rig_tag("em4100", "FFFFFFFFFF");

    check_printing(tag.id, "dez10", "4294967295");
    check_printing(tag.id, "wiegand26", "255,65535");
    check_printing(tag.id, "ik2", "01099511627775");
    check_printing(tag.id, "zk", "15151515151515151515");
}

static void check_id(const char *id, const char *expected)
{
    g_autoptr(GVariant) notations = g_variant_ref_sink(rfid_id_notations(id));
    g_autofree char *text = g_variant_print(notations, FALSE);
    GVariantIter iterator;
    const char *key = NULL;
    const char *number = NULL;

    g_assert_cmpstr(text, ==, expected);
    g_variant_iter_init(&iterator, notations);
    while (g_variant_iter_next(&iterator, "{&s&s}", &key, &number)) {
        g_autofree char *alone = rfid_id_format(id, key);

        g_assert_cmpstr(alone, ==, number);
        g_assert_true(rfid_id_check_notation(key, NULL));
    }
}

/* 1426522848, 0652147431, 2054270212 and 36139312876727556 were typed by real readers. */
static void test_size_of_the_id_decides_its_notations(void)
{
    check_id("E0020755", "{'uid32-be': '3758229333', 'uid32-le': '1426522848'}");
    check_id("26DEFAE7", "{'uid32-be': '0652147431', 'uid32-le': '3891977766'}");
    check_id("04AD717A836480", "{'uid32-be': '0078475642', 'uid32-le': '2054270212', "
                               "'uid56-be': '01316602805183616', 'uid56-le': '36139312876727556'}");
    check_id("FFFFFFFFFFFFFF", "{'uid32-be': '4294967295', 'uid32-le': '4294967295', "
                               "'uid56-be': '72057594037927935', 'uid56-le': '72057594037927935'}");
    check_id("04AD717A836480112233", "{}");
    check_id("E002075", "{}");
    check_id("E002075G", "{}");
    check_id("", "{}");
}

static void test_a_notation_is_only_for_its_own_size(void)
{
    g_assert_null(rfid_id_format("E0020755", "dez10"));
    g_assert_null(rfid_id_format("E0020755", "uid56-le"));
    g_assert_null(rfid_id_format("01026F6C3A", "uid32-be"));
    g_assert_false(rfid_id_check_notation("uid32", NULL));
}

/* Each number's readings. "*" marks the default, and a number that has none at all is refused. */
static void test_readings_and_their_default(void)
{
    static const char *const cases[][2] = {
        {"0040856634", "*??026F6C3A 0040856634 0002A1662C"},
        {"07302202", "*????6F6C3A ??006F6C3A ????49089A"},
        {"070067315809", "*0700673158 1050566461 080A6A2686"},
        {"70067315809", "0700673158 1050566461 080A6A2686"},
        {"380090730FD4", "*380090730F"},
        {"380090730FD5", ""},
        {"0x380090730FD5", "*380090730FD5"},
        {"E13A3529A171", "*E13A3529A171"},
        {"EACE141C426E", "EACE141C42 EACE141C426E"},
        {"900250000023921", "*E13A3529A171"},
        {"999_000000001008", "*F9C0000003F0"},
        {"999999999999999", ""},
        {"003501D5CBEE", "*3501D5CBEE"},
        {"0000003501d5cbee", "*3501D5CBEE"},
        {"0000000021A5B473", "0021A5B473"},
        {"0000000040856634", "*??026F6C3A 0040856634"},
        {"0012023250", "*??00B775D2 ????B775D2 ????785AD2 0012023250 0048404C0A"},
        {"00695,30162", "*??02B775D2"},
        {"0012023250 00695,30162", "*??02B775D2"},
        {"0040856634 111,27706", "*??026F6C3A"},
        {"0040856634 00879.27706", ""},
        {"169.21921", "????A955A1 ??00A955A1"},
        {"111,0", "*????6F0000"},
        {"21A5B473", "*21A5B473 ??21A5B473"},
        {"1026f6c3a", "*01026F6C3A"},
        {"01026F6C3", ""},
        {"6f6c3a", "????6F6C3A"},
        {"=\"40856634\"", "*??026F6C3A"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        RfidReadings readings;
        gboolean is_read = rfid_number_parse(cases[i][0], NULL, &readings, NULL);
        g_autoptr(GString) shown = g_string_new(is_read && readings.has_default ? "*" : "");

        for (guint each = 0; is_read && each < readings.count; each++)
            g_string_append_printf(shown, "%s%s", each ? " " : "",
                                   rfid_reading_id(&readings.each[each]).text);
        g_assert_cmpstr(shown->str, ==, cases[i][1]);
    }
}

static void test_animal_number_is_printed(void)
{
    check_id("E13A3529A171", "{'iso11784': '900250000023921'}");
    check_id("0A0000000001", "{'iso11784': '040000000000001'}");
}

#define ADD(name) g_test_add_func("/notation/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(every_published_number_is_printed);
    ADD(every_published_number_finds_its_tag);
    ADD(readings_and_their_default);
    ADD(animal_number_is_printed);
    ADD(leading_zeros_stay);
    ADD(largest_id_overflows_nothing);
    ADD(size_of_the_id_decides_its_notations);
    ADD(a_notation_is_only_for_its_own_size);
    return g_test_run();
}
