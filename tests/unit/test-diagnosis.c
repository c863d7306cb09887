/* What the diagnosis makes of bytes that give no tag, and how soon. */
#include "protocols/diagnosis/diagnosis.h"
#include "tests/unit/rig.h"

#define RDM "02 '3C00CE754CCB' 03"
#define GWIOT "02 0A 02 2E 00 B6 D7 B5 F2 03"
#define BAD_RDM "02 '02004DB005FC' 03"
#define SLOW "F8F8F8F8F8F8F8F8F8F8F8F8F8F8F8F8F8F8F8"

typedef struct {
    RfidDiagnosis *diagnosis;
    RfidDriver *driver;
    gint64 now;
} Port;

static void port_clear(Port *port)
{
    rfid_diagnosis_free(port->diagnosis);
    rfid_driver_free(port->driver);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Port, port_clear)

static Port open_port(const char *driver)
{
    return (Port){rfid_diagnosis_new(),
                  rfid_driver_new(rfid_driver_find(driver, NULL), &(RfidDriverSettings){0}),
                  RFID_MS(100000)};
}

static void pass(Port *port, guint ms)
{
    port->now += RFID_MS(ms);
    if (rfid_diagnosis_deadline(port->diagnosis) <= port->now)
        rfid_diagnosis_tick(port->diagnosis, rfid_diagnosis_deadline(port->diagnosis),
                            port->driver->klass, port->driver->baud);
}

static void feed(Port *port, const char *text, guint then_ms)
{
    g_autoptr(GByteArray) bytes = rig_bytes(text);

    rfid_diagnosis_feed(port->diagnosis, port->now, bytes->data, bytes->len);
    pass(port, then_ms);
}

static void tap(Port *port, const char *text)
{
    feed(port, text, 1000);
}

static void good_frame(Port *port, gboolean needs_repeat, guint then_ms)
{
    feed(port, RDM, 0);
    rfid_diagnosis_saw_tag(port->diagnosis, port->now, needs_repeat);
    pass(port, then_ms);
}

static const char *describe(const Port *port)
{
    static const char *const causes[] = {"unknown", "inverted", "slower", "few", "short", "plain"};
    const RfidFinding *finding = rfid_diagnosis_finding(port->diagnosis);

    if (!finding)
        return "none";
    if (finding->kind == RFID_FINDING_WRONG_DRIVER)
        return finding->driver->name;
    if (finding->kind == RFID_FINDING_NO_ANSWER)
        return "deaf";
    if (finding->kind == RFID_FINDING_OTHER_CARD)
        return finding->card_name ? finding->card_name : "other card";
    return finding->kind == RFID_FINDING_BAD_CHECKSUM ? "checksum" : causes[finding->cause];
}

#define assert_finding(port, text) g_assert_cmpstr(describe(port), ==, text)

static void test_three_taps_give_the_finding_and_a_good_frame_ends_it(void)
{
    static const char *const rows[][3] = {
        {"rdm6300", GWIOT, "7941e"},
        {"em18", RDM, "rdm630"},
        {"em18", RDM RDM, "rdm6300"},
        {"rdm630", "'3C0089B9D3DF'", "em18"},
        {"rdm630", "02 '0114AE3BBC' 3C 03", "rf125"},
        {"rdm630", "02 '171A9253A34830010000000000' 07 F8 03", "wl134"},
        {"id12", "'Em-Marine[1700] 009,22847\r\nNo card\r\n'", "ironlogic"},
        {"auto", "02 '50008C0891' 0D 0A 03", "text"},
        {"auto", "02 '50008C0891' 0D 03", "text"},
        {"auto", "'\n3501D5CBEE\r\n3501D5CBEE\r'", "text"},
        {"lf1s", RDM, "rdm630"},
        {"rwd-qt", GWIOT, "7941e"},
        {"tagtracer", "'080091748B '", "text"},
        {"rdm6300", "'U8040F6365C\r\n'", "tagtracer"},
        {"text", "'h348068A5\r\n'", "tagtracer"},
        {"tagtracer", "'b IDE MTRW H1 (SEC_COM V1.24)' 00", "rwd-qt"},
        {"auto", "'U8040F6365C\r\n'", "deaf"},
        {"lf1s", "AA FF 02 01 83 7F BB", "deaf"},
        {"rdm6300", BAD_RDM, "checksum"},
        {"auto", BAD_RDM, "checksum"},
        {"em18", "'3C0089B9D3DE'", "checksum"},
        {"rf125", "02 '0114AE3BBC' 3D 03", "checksum"},
        {"wl134", "02 '171A9253A34830010000000000' 07 F9 03", "checksum"},
        {"7941e", "02 09 01 2E 00 B6 D7 47 03", "MIFARE"},
        {"auto", "02 0A 10 2E 00 B6 D7 B5 E0 03", "HID"},
        {"auto", "02 0A 44 2E 00 B6 D7 B5 B4 03", "other card"},
        {"ironlogic", "'Mifare[0A0B0C0D] 1K (0004,08) 012,02826\r\nNo card\r\n'", "MIFARE"},
        {"auto", SLOW, "slower"},
        {"rdm6300", "00 78 80 F8 78 00 80 80 F8 78 78 80", "slower"},
        {"auto", "BF AE D9 4D 7D 8F 75 75 E5 EB F9 00", "inverted"},
        {"id12", "3F 9E 96 9A 86 8E CA D6 F2 00", "inverted"},
        {"auto", "00 2E D4 7F", "short"},
        {"auto", "00 91 6F 0B F5", "short"},
        {"text", "'Card: 12345678\r\n'", "plain"},
        {"lf1s", "91 C3 5A 17 E9 24 B1 6D 33", "unknown"},
        {"auto", "'Em-Marine[1700] 009\r\n'", "plain"},
    };

    for (guint i = 0; i < 2 * G_N_ELEMENTS(rows); i++) {
        g_auto(Port) port = open_port(rows[i / 2][0]);

        g_test_message("%s: %s", rows[i / 2][0], rows[i / 2][2]);
        if (i % 2)
            good_frame(&port, FALSE, 1000);
        for (guint taps = 0; taps < 3; taps++)
            tap(&port, rows[i / 2][1]);
        assert_finding(&port, rows[i / 2][2]);
        good_frame(&port, FALSE, 0);
        assert_finding(&port, "none");
    }
}

static void test_one_frame_with_a_checksum_is_enough_until_the_reader_has_worked(void)
{
    g_auto(Port) port = open_port("rdm630");

    tap(&port, GWIOT);
    assert_finding(&port, "7941e");
    good_frame(&port, FALSE, 1000);
    for (guint taps = 0; taps < 3; taps++) {
        assert_finding(&port, "none");
        tap(&port, BAD_RDM);
    }
    assert_finding(&port, "checksum");
}

static void test_tag_that_is_held_counts_as_several_taps(void)
{
    g_auto(Port) port = open_port("auto");

    for (guint ms = 0; ms < 1700; ms += 65)
        feed(&port, SLOW, 65);
    assert_finding(&port, "slower");
}

static void test_taps_may_be_hours_apart(void)
{
    g_auto(Port) port = open_port("auto");

    for (guint taps = 0; taps < 3; taps++)
        feed(&port, "00 2E D4 7F", 3600000);
    assert_finding(&port, "short");
}

static void test_noise_between_good_frames_is_no_finding(void)
{
    g_auto(Port) port = open_port("rdm630");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    tap(&port, "00");
    tap(&port, "FF FE");
    for (guint round = 0; round < 50; round++) {
        assert_finding(&port, "none");
        good_frame(&port, FALSE, 1000);
        for (guint i = 0; i < 20; i++)
            tap(&port, "00 FF");
        for (guint i = 0; i < 4; i++) {
            guint32 noise[] = {g_rand_int(random), g_rand_int(random)};

            tap(&port, rig_hex((const guint8 *)noise, 4 + i));
        }
    }
}

static void test_stray_bytes_count_only_if_they_keep_coming(void)
{
    g_auto(Port) port = open_port("rdm630");

    for (guint i = 0; i < 10; i++)
        feed(&port, "FF", 3600000);
    assert_finding(&port, "none");
    for (guint i = 0; i < 3; i++)
        tap(&port, "FF");
    assert_finding(&port, "few");
}

static void test_fragment_does_not_replace_a_finding(void)
{
    g_auto(Port) port = open_port("auto");

    for (guint i = 0; i < 3; i++)
        tap(&port, SLOW);
    tap(&port, "F8");
    assert_finding(&port, "slower");
    tap(&port, "'080091748B '");
    tap(&port, SLOW);
    assert_finding(&port, "text");
    tap(&port, SLOW);
    assert_finding(&port, "slower");
}

static void test_echo_and_the_readers_own_words_are_no_finding(void)
{
    static const guint8 question[] = {0xAA, 0x00, 0x01, 0x58, 0x59, 0xBB};
    g_auto(Port) port = open_port("auto");

    for (guint i = 0; i < 5; i++) {
        rfid_diagnosis_sent(port.diagnosis, question, sizeof question);
        feed(&port, "AA 00 01", 16);
        tap(&port, "58 59 BB");
        tap(&port, "'No card\r\n'");
    }
    assert_finding(&port, "none");
}

static void test_frames_that_never_get_their_repeat_show_the_other_driver(void)
{
    g_auto(Port) port = open_port("rdm6300");

    for (guint i = 0; i < 10; i++)
        good_frame(&port, TRUE, 3600000);
    assert_finding(&port, "none");
    for (guint i = 0; i < 3; i++)
        good_frame(&port, TRUE, 2000);
    assert_finding(&port, "rdm630");
    g_assert_true(rfid_diagnosis_finding(port.diagnosis)->is_not_repeated);
    good_frame(&port, TRUE, 65);
    good_frame(&port, TRUE, 0);
    assert_finding(&port, "none");
}

static void test_good_frames_need_no_timer(void)
{
    g_auto(Port) port = open_port("rdm630");

    good_frame(&port, FALSE, 0);
    g_assert_cmpint(rfid_diagnosis_deadline(port.diagnosis), ==, RFID_NEVER);
}

#define ADD(name) g_test_add_func("/diagnosis/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(three_taps_give_the_finding_and_a_good_frame_ends_it);
    ADD(one_frame_with_a_checksum_is_enough_until_the_reader_has_worked);
    ADD(tag_that_is_held_counts_as_several_taps);
    ADD(taps_may_be_hours_apart);
    ADD(noise_between_good_frames_is_no_finding);
    ADD(stray_bytes_count_only_if_they_keep_coming);
    ADD(fragment_does_not_replace_a_finding);
    ADD(echo_and_the_readers_own_words_are_no_finding);
    ADD(frames_that_never_get_their_repeat_show_the_other_driver);
    ADD(good_frames_need_no_timer);
    return g_test_run();
}
