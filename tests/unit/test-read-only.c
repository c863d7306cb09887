/* The drivers of the readers that take no commands, each with its published example. */
#include "common/notation.h"
#include "tests/unit/rig.h"

static const struct {
    const char *driver, *frame, *id, *printed;
    gboolean has_checksum;
} examples[] = {
    {"rdm6300", "02 '3C00CE754CCB' 03", "3C00CE754C", "0013530444", TRUE},
    {"rdm630", "02 '120057A8B35E' 03", "120057A8B3", "0005744819", TRUE},
    {"id12", "02 '0500207B326C' 0D 0A 03", "0500207B32", NULL, TRUE},
    {"parallax", "0A '3501D5CBEE' 0D", "3501D5CBEE", "0030788590", FALSE},
    {"7941e", "02 0A 02 2E 00 B6 D7 B5 F2 03", "2E00B6D7B5", NULL, TRUE},
};

static void start(Rig *rig, const char *driver)
{
    rig_load(rig, driver);
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    assert_events(rig, "ok");
}

static void assert_tag(Rig *rig, guint example)
{
    g_autofree char *event = g_strconcat("em4100 ", examples[example].id, NULL);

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

static void test_any_fragment_or_noise_is_dropped_and_the_next_frame_counts(Rig *rig)
{
    for (guint i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(GByteArray) frame = rig_bytes(examples[i].frame);

        for (guint cut = 1; cut < frame->len; cut++) {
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
            if (rig->events->len) /* A digit in lower case */
                assert_tag(rig, i);
        }
    }
}

static void test_two_frames_in_one_read_are_two_sightings(Rig *rig)
{
    start(rig, "rdm6300");
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_feed(rig, "02 '3C00CE754CCB' 03 02 '120057A8B35E' 03");
    assert_events(rig, "em4100 3C00CE754C, ok, em4100 120057A8B3");
}

static void test_checksums_that_are_always_wrong_are_trouble(Rig *rig)
{
    start(rig, "rdm6300");
    rig_reply(rig, "02 '02004DB005FC' 03");
    g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_CHECKSUM);
    rig_reply(rig, examples[0].frame);
    assert_tag(rig, 0);
    for (guint bad = 0; bad < 3; bad++) {
        g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_NONE);
        rig_reply(rig, "02 '02004DB005FC' 03");
    }
    g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_CHECKSUM);
}

static void test_7941e_frame_of_another_card_type_is_no_em4100(Rig *rig)
{
    start(rig, "7941e");
    rig_reply(rig, "02 0A 01 2E 00 B6 D7 B5 F1 03");
    assert_events(rig, "");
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
    ADD(two_frames_in_one_read_are_two_sightings);
    ADD(checksums_that_are_always_wrong_are_trouble);
    ADD(7941e_frame_of_another_card_type_is_no_em4100);
    ADD(empty_field_wakes_the_host_twice_a_second_at_most);
    return g_test_run();
}
