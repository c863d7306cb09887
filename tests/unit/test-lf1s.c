/* The OEM-LF1S driver's commands, byte for byte as the manual's examples have them. */
#include "tests/unit/lf1s-frames.h"

static void test_version_is_asked_only_after_a_harmless_frame_was_answered(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    assert_sent(rig, S_REQUEST);
    assert_events(rig, "lost");

    identify(rig);
    g_assert_cmpstr(rig->driver->firmware, ==, "HitagS");
}

static void test_version_of_any_length_is_taken(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, VERSION, "AA 00 11 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 01 BB");
    assert_events(rig, "ok");
    g_assert_cmpstr(rig->driver->firmware, ==, "0102030405060708090A0B0C0D0E0F10");
}

static void test_beep_and_led(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_BEEP, .count = 100);
    exchange(rig, "AA 00 02 52 64 34 BB", S_DONE);
    rig_submit(rig, RFID_REQUEST_FLASH, .first = 0, .count = 100);
    exchange(rig, "AA 00 03 53 00 64 34 BB", S_DONE);
    g_assert_cmpuint(rig->result.count, ==, 100);
    rig_submit(rig, RFID_REQUEST_FLASH, .first = 1, .count = 100);
    exchange(rig, "AA 00 03 53 01 64 35 BB", FAIL);
    assert_events(rig, "ok, ok, refused");
}

static void test_long_beep_is_sent_in_parts(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_BEEP, .count = 600);
    exchange(rig, "AA 00 02 52 FF AF BB", S_DONE);
    assert_events(rig, "ok");
    g_assert_cmpuint(rig->result.count, ==, 255);
}

static void test_antenna_is_handed_back_on(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_FIELD, .on = FALSE);
    exchange(rig, ANTENNA_OFF, S_DONE);
    assert_events(rig, "ok");
    rig_park(rig);
    assert_sent(rig, ANTENNA_ON);
}

static void test_antenna_that_is_on_needs_no_parking(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_FIELD, .on = TRUE);
    exchange(rig, ANTENNA_ON, S_DONE);
    assert_events(rig, "ok");
    rig_park(rig);
}

static void test_hitag_s_commands(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    g_assert_true(rig->result.has_config);
    assert_data(rig, "CA0000AA");
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_S, .first = 0, .count = 1);
    exchange(rig, S_READ_UID, S_UID);
    assert_data(rig, "311E4572");
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_S, .first = 63, .count = 1,
               .data = {0, 1, 2, 3});
    exchange(rig, "AA 00 06 5B 3F 00 01 02 03 62 BB", S_DONE);
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_S, .first = 1, .count = 1, .has_old = TRUE,
               .old = {0xCA, 0x00, 0x00, 0xAA}, .data = {0xCA, 0x02, 0x00, 0xAA});
    exchange(rig, "AA 00 02 60 01 63 BB", S_DONE);
    rig_submit(rig, RFID_REQUEST_HALT, .tag = HITAG_S);
    exchange(rig, "AA 00 01 5C 5D BB", S_DONE);
    rig_submit(rig, RFID_REQUEST_FINISH);
    assert_events(rig, "ok, ok, ok, ok, ok, ok");
}

static void test_hitag1_commands(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_1);
    exchange(rig, H1_REQUEST, H1_UID);
    exchange(rig, H1_SELECT, H1_CONFIG);
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_1, .first = 0, .count = 1);
    exchange(rig, H1_READ_UID, H1_UID);
    assert_data(rig, "311E4572");
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_1, .first = 24, .count = 4);
    exchange(rig, READ_BLOCK_6, BLOCK_6);
    assert_data(rig, "01020304 05060708 090A0B0C 0D0E0F10");
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_1, .first = 6, .count = 1,
               .data = {0xAA, 0xBB, 0xCC, 0xDD});
    exchange(rig, "AA 00 06 77 06 AA BB CC DD 77 BB", H1_DONE);
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_1, .first = 24, .count = 4,
               .data = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16});
    exchange(rig, "AA 00 12 78 06 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 7C BB", H1_DONE);
    rig_submit(rig, RFID_REQUEST_HALT, .tag = HITAG_1);
    exchange(rig, "AA 00 01 72 73 BB", H1_DONE);
    assert_events(rig, "ok, ok, ok, ok, ok, ok");
}

static void test_part_of_a_block_is_cut_from_the_whole(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_1, .first = 25, .count = 2);
    exchange(rig, READ_BLOCK_6, BLOCK_6);
    assert_events(rig, "ok");
    assert_data(rig, "05060708 090A0B0C 00000000");
}

static void test_blocks_are_for_a_hitag1s_public_pages(Rig *rig)
{
    const RfidDriverClass *klass = rig->driver->klass;
    const RfidTag hitag1 = HITAG_1;
    const RfidTag hitag_s = HITAG_S;

    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 16, 48, FALSE), ==, 4);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 17, 47, FALSE), ==, 3);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 16, 48, TRUE), ==, 4);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 17, 47, TRUE), ==, 1);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 16, 3, TRUE), ==, 1);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag1, 0, 64, FALSE), ==, 1);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag_s, 16, 48, FALSE), ==, 1);
}

static void test_select_tells_no_tag_from_another(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_REQUEST, OTHER_UID);
    assert_events(rig, "other tag");

    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, S_SELECT, FAIL);
    assert_events(rig, "refused");
}

static void test_selected_tag_is_checked_by_its_uid(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_READ_UID, S_UID);
    g_assert_false(rig->result.has_config);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_READ_UID, OTHER_UID);
    assert_events(rig, "ok, ok, other tag");

    /* It has been out of the field, and forgotten its selection. */
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, S_READ_UID, FAIL);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    assert_events(rig, "ok");
}

static void test_write_whose_reply_is_lost_is_not_repeated(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_S, .first = 63, .count = 1,
               .data = {0, 1, 2, 3});
    rig_run_out(rig);
    assert_sent(rig, "AA 00 06 5B 3F 00 01 02 03 62 BB");
    assert_events(rig, "lost");
}

#define ADD(name) rig_add("/lf1s/" #name, "lf1s", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(version_is_asked_only_after_a_harmless_frame_was_answered);
    ADD(version_of_any_length_is_taken);
    ADD(beep_and_led);
    ADD(long_beep_is_sent_in_parts);
    ADD(antenna_is_handed_back_on);
    ADD(antenna_that_is_on_needs_no_parking);
    ADD(hitag_s_commands);
    ADD(hitag1_commands);
    ADD(part_of_a_block_is_cut_from_the_whole);
    ADD(blocks_are_for_a_hitag1s_public_pages);
    ADD(select_tells_no_tag_from_another);
    ADD(selected_tag_is_checked_by_its_uid);
    ADD(write_whose_reply_is_lost_is_not_repeated);
    return g_test_run();
}
