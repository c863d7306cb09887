/* The drivers of the readers that take no commands, each with its published example. */
#include "common/notation.h"
#include "tests/unit/rig.h"

#define PAUSE_MS 40

static const struct {
    const char *driver, *frame, *id, *printed;
    gboolean has_checksum;
} examples[] = {
    {"rdm6300", "02 '3C00CE754CCB' 03", "3C00CE754C", "0013530444", TRUE},
    {"rdm630", "02 '120057A8B35E' 03", "120057A8B3", "0005744819", TRUE},
    {"id12", "02 '0500207B326C' 0D 0A 03", "0500207B32", NULL, TRUE},
    {"parallax", "0A '3501D5CBEE' 0D", "3501D5CBEE", "0030788590", FALSE},
    {"7941e", "02 0A 02 2E 00 B6 D7 B5 F2 03", "2E00B6D7B5", NULL, TRUE},
    {"em18", "'4500C5D1E9B8'", "4500C5D1E9", "0012964329", TRUE},
    {"em18", "'3C0089B9D3DF'", "3C0089B9D3", NULL, TRUE},
    {"rf125", "02 '0114AE3BBC' 3C 03", "0114AE3BBC", NULL, TRUE},
    {"rf125", "02 '27009DA6CE' D2 03", "27009DA6CE", NULL, TRUE},
    {"text", "0D 0A '-020047C8C3' 0D 0A '>'", "020047C8C3", NULL, FALSE},
    {"text", "02 '50008C0891' 0D 0A 03", "50008C0891", "0009177233", FALSE},
    {"text", "'080091748B' 20", "080091748B", NULL, FALSE},
    {"text", "'999_000000001008' 0D", "F9C0000003F0", NULL, FALSE},
    {"ironlogic", "'Em-Marine[1700] 009,22847' 0D 0A", "170009593F", NULL, FALSE},
    {"wl134", "02 '171A9253A34830010000000000' 07 F8 03", "E13A3529A171", NULL, TRUE},
    /* These are not published. */
    {"rf125", "02 '0100000003' 02 03", "0100000003", NULL, TRUE},
    {"rf125", "02 '0100000002' 03 03", "0100000002", NULL, TRUE},
    {"text", "'0009177233' 0D 0A", "0009177233", NULL, FALSE},
    {"wl134", "02 '171A9253A34830010000000000' 07 F8 07", "E13A3529A171", NULL, TRUE},
};

static void start(Rig *rig, const char *driver)
{
    rig_load(rig, driver);
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    assert_events(rig, "ok");
    rig_wait(rig, PAUSE_MS);
}

static void assert_tag(Rig *rig, guint example)
{
    const char *id = examples[example].id;
    g_autofree char *event = g_strconcat(strlen(id) == 12 ? "fdx-b " : "em4100 ", id, NULL);

    rig_wait(rig, PAUSE_MS);
    assert_events(rig, event);
    assert_sent(rig, "");
}

static void test_published_examples_give_the_printed_numbers(Rig *rig)
{
    for (guint i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autofree char *printed =
            rfid_notation_format("dez10", rig_tag("em4100", examples[i].id).id);

        start(rig, examples[i].driver);
        rig_reply(rig, examples[i].frame);
        assert_tag(rig, i);
        if (examples[i].printed)
            g_assert_cmpstr(printed, ==, examples[i].printed);
    }
}

/* The others need a pause after a fragment; test-foreign-frames.c covers them. */
static gboolean has_marks(guint example)
{
    return !g_str_equal(examples[example].driver, "em18") &&
           !g_str_equal(examples[example].driver, "text");
}

static void test_any_fragment_or_noise_is_dropped_and_the_next_frame_counts(Rig *rig)
{
    for (guint i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(GByteArray) frame = rig_bytes(examples[i].frame);

        for (guint cut = 1; cut < frame->len && has_marks(i); cut++) {
            start(rig, examples[i].driver);
            rig_feed(rig, rig_hex(frame->data + cut, frame->len - cut));
            rig_feed(rig, examples[i].frame);
            assert_tag(rig, i);
            rig_feed(rig, "FF 02 00 0A 03 0D");
            rig_feed(rig, rig_hex(frame->data, cut));
            rig_feed(rig, examples[i].frame);
            assert_tag(rig, i);
        }
    }
}

static void test_no_flipped_bit_makes_another_id_where_there_is_a_checksum(Rig *rig)
{
    for (guint i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(GByteArray) frame = rig_bytes(examples[i].frame);

        for (guint bit = 0; bit < 8 * frame->len && examples[i].has_checksum; bit++) {
            start(rig, examples[i].driver);
            frame->data[bit / 8] ^= 1 << bit % 8;
            rig_feed(rig, rig_hex(frame->data, frame->len));
            frame->data[bit / 8] ^= 1 << bit % 8;
            rig_wait(rig, PAUSE_MS);
            if (rig->events->len) /* A digit in lower case */
                assert_tag(rig, i);
        }
    }
}

static void test_em18_frame_with_a_doubled_digit_is_no_other_id(Rig *rig)
{
    start(rig, "em18");
    rig_feed(rig, "'D88DD73AFEA63'");
    rig_wait(rig, PAUSE_MS);
    g_assert_cmpuint(rig->events->len, ==, 0);
}

static void test_two_frames_in_one_read_are_two_sightings(Rig *rig)
{
    start(rig, "rdm6300");
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_feed(rig, "02 '3C00CE754CCB' 03 02 '120057A8B35E' 03");
    assert_events(rig, "em4100 3C00CE754C, ok, em4100 120057A8B3");
}

static void test_7941e_frame_of_another_card_type_is_no_em4100(Rig *rig)
{
    start(rig, "7941e");
    rig_reply(rig, "02 0A 01 2E 00 B6 D7 B5 F1 03");
    assert_events(rig, "");
}

/* From the type byte to the end of this ID, the bytes are a frame of the keypad. */
static void test_7941e_id_may_look_like_a_shorter_frame(Rig *rig)
{
    start(rig, "7941e");
    rig_reply(rig, "02 0A 02 06 FF 01 F8 03 0B 03");
    assert_events(rig, "em4100 06FF01F803");
}

static void test_ironlogic_says_when_the_card_has_left(Rig *rig)
{
    start(rig, "ironlogic");
    rig_reply(rig, "'Em-Marine[1700] 009,22847\r\nNo card\r\n'");
    assert_events(rig, "em4100 170009593F, left");
    rig_reply(rig, "'No Card\r\nMifare[0A0B0C0D] 1K (0004,08) 012,02826\r\n'");
    assert_events(rig, "left, left");
}

static void test_numbers_that_do_not_fit_are_no_id(Rig *rig)
{
    static const char *const rows[][2] = {
        {"ironlogic", "'Em-Marine[1700] 256,22847\r\n'"},
        {"ironlogic", "'Em-Marine[1700] 009,65536\r\n'"},
        {"ironlogic", "'Em-Marine[1700] 009,2284\r\n'"},
        {"text", "'999_274877906944\r'"},
        {"text", "'999_00000000100A\r'"},
        {"text", "'80091748B\r\n'"},
        {"text", "'04AD717A836480\r\n'"},
        {"text", "'999_0' FF '0000001008\r'"},
        {"wl134", "02 '00000000041000010000000000' 04 FB 03"},
        {"wl134", "02 '10000000000040010000000000' 04 FB 03"},
        {"em18", "'000000000000'"},
    };

    for (guint i = 0; i < G_N_ELEMENTS(rows); i++) {
        start(rig, rows[i][0]);
        rig_reply(rig, rows[i][1]);
        rig_wait(rig, PAUSE_MS);
        assert_events(rig, "");
    }
}

static void test_frame_that_a_pause_ends_has_the_time_of_its_last_byte(Rig *rig)
{
    RfidEvent event;

    start(rig, "em18");
    rig_feed(rig, "'3C0089B9D3DF'");
    rfid_driver_tick(rig->driver, rig->driver->deadline);
    g_assert_true(rfid_driver_next_event(rig->driver, &event));
    g_assert_cmpint(event.time, ==, rig->now);
}

static void test_empty_field_wakes_the_host_twice_a_second_at_most(Rig *rig)
{
    start(rig, "rdm6300");
    for (guint i = 0; i < 6; i++) {
        rig_submit(rig, RFID_REQUEST_SCAN);
        g_assert_cmpuint(rig_run_out(rig), ==, i < 3 ? 93 : 500);
        assert_events(rig, "missed, ok");
    }
}

#define ADD(name) rig_add("/read-only/" #name, "rdm6300", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(published_examples_give_the_printed_numbers);
    ADD(any_fragment_or_noise_is_dropped_and_the_next_frame_counts);
    ADD(no_flipped_bit_makes_another_id_where_there_is_a_checksum);
    ADD(em18_frame_with_a_doubled_digit_is_no_other_id);
    ADD(two_frames_in_one_read_are_two_sightings);
    ADD(7941e_frame_of_another_card_type_is_no_em4100);
    ADD(7941e_id_may_look_like_a_shorter_frame);
    ADD(ironlogic_says_when_the_card_has_left);
    ADD(numbers_that_do_not_fit_are_no_id);
    ADD(frame_that_a_pause_ends_has_the_time_of_its_last_byte);
    ADD(empty_field_wakes_the_host_twice_a_second_at_most);
    return g_test_run();
}
