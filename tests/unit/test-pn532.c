/* The PN532's driver, against captured replies and the failures that users have reported. */
#include "protocols/tags/type2-models.h"
#include "tests/unit/pn532-frames.h"
#include "tests/unit/rig.h"

#define UID "04416D412B0289"
#define PAGE_0 "04416DA0"
#define ZEROS "00000000"

/* The frame around a body, made here so that it does not depend on the driver's code. */
static const char *framed(const char *body)
{
    g_autoptr(GByteArray) bytes = rig_bytes(body);
    guint sum = 0;

    for (guint i = 0; i < bytes->len; i++)
        sum += bytes->data[i];

    g_autofree char *text =
        g_strdup_printf("0000FF%02X%02X%s%02X00", bytes->len, 256 - bytes->len, body, -sum % 256);
    return rig_normalize(text);
}

static void answer(Rig *rig, const char *command, const char *frame)
{
    exchange(rig, framed(command), PN_ACK);
    rig_reply(rig, frame);
    rig_wait(rig, rig->driver->request.kind == RFID_REQUEST_READ);
}

static void set_up(Rig *rig)
{
    exchange(rig, PN_OPENING, PN_ACK PN_VERSION_REPLY);
    exchange(rig, PN_WAKE "0000FF03FDD414011700", PN_ACK);
    rig_reply(rig, PN_NORMAL_MODE_REPLY);
    rig_wait(rig, 0);
    answer(rig, "D4 32 05 00 01 02", PN_CONFIGURED);
}

static void identify(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    set_up(rig);
    assert_events(rig, "ok");
}

static void reset_and_poll(Rig *rig, const char *frame)
{
    answer(rig, "D4 32 01 00", PN_CONFIGURED);
    g_assert_cmpuint(rig_time_out(rig), >=, 5);
    answer(rig, "D4 32 01 01", PN_CONFIGURED);
    answer(rig, "D4 4A 01 00", frame);
}

static void first_scan(Rig *rig, const char *frame)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    reset_and_poll(rig, frame);
}

static RfidTag tag_of(RfidType2ModelId model, const char *uid)
{
    g_autoptr(GByteArray) id = rig_bytes(uid);
    RfidTag tag = rfid_tag_make_sized(RFID_TAG_NTAG, id->data, id->len);

    rfid_type2_set_model(&tag, model);
    return tag;
}

static RfidTag find_ntag213(Rig *rig)
{
    first_scan(rig, PN_TYPE2);
    answer(rig, "D4 42 60", PN_NTAG213_VERSION);
    assert_events(rig, "ntag/45 " UID ", ok");
    return tag_of(RFID_TYPE2_NTAG213, UID);
}

static void expect_reopening(Rig *rig)
{
    assert_sent(rig, PN_ACK);
    g_assert_cmpuint(rig_time_out(rig), >=, 10);
}

static void test_version_is_the_firmware(Rig *rig)
{
    identify(rig);
    g_assert_cmpstr(rig->driver->firmware, ==, "PN532 1.6");
}

static void test_first_command_is_sent_again_if_nothing_comes(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    assert_sent(rig, PN_OPENING);
    rig_time_out(rig);
    expect_reopening(rig);
    set_up(rig);
    assert_events(rig, "ok");
}

static void test_silent_port_is_tried_for_a_second_and_a_half(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    g_assert_cmpuint(rig_run_out(rig), >=, 1500);
    g_assert_true(g_str_has_suffix(rig_take_sent(rig), PN_ACK PN_OPENING));
    assert_events(rig, "lost");
}

static void test_reply_from_before_a_restart_is_discarded(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_reply(rig, "416D412B0289EA00" PN_TYPE2);
    set_up(rig);
    assert_events(rig, "ok");
}

static void test_other_chip_of_the_family_is_not_taken(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, PN_OPENING, framed("D5 03 33 02 07 07"));
    assert_events(rig, "lost");
    assert_sent(rig, "");
}

static void test_empty_field_takes_one_command_a_scan(Rig *rig)
{
    first_scan(rig, PN_NO_TAG);
    rig_submit(rig, RFID_REQUEST_SCAN);
    answer(rig, "D4 4A 01 00", PN_NO_TAG);
    assert_events(rig, "missed, ok, missed, ok");
}

static void test_ack_may_be_missing_or_late(Rig *rig)
{
    first_scan(rig, PN_NO_TAG);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, framed("D4 4A 01 00"), PN_NO_TAG PN_ACK);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, framed("D4 4A 01 00"), PN_CLASSIC_4K);
    rig_wait(rig, 0);
    assert_events(rig, "missed, ok, missed, ok, mifare-classic 8A4CB512, ok");
}

static void test_classic_card_loses_power_before_each_poll(Rig *rig)
{
    first_scan(rig, PN_CLASSIC_4K);
    rig_submit(rig, RFID_REQUEST_SCAN);
    reset_and_poll(rig, PN_CLASSIC_4K);
    assert_events(rig, "mifare-classic 8A4CB512, ok, mifare-classic 8A4CB512, ok");
}

static void test_phone_keeps_its_first_uid_while_it_stays(Rig *rig)
{
    first_scan(rig, PN_PHONE);
    assert_events(rig, "iso14443-4 083F6C4A, ok");
    rig_submit(rig, RFID_REQUEST_SCAN);
    answer(rig, "D4 42 B2", framed("D5 43 00 A3"));
    rig_submit(rig, RFID_REQUEST_SCAN);
    answer(rig, "D4 42 B2", PN_THROUGH_SILENT);
    reset_and_poll(rig, framed("D5 4B 01 01 0304 20 04 08112233 0578807002"));
    assert_events(rig, "iso14443-4 083F6C4A, ok, iso14443-4 083F6C4A, ok");
}

static void test_uid_of_any_size_keeps_its_zeros(Rig *rig)
{
    first_scan(rig, framed("D5 4B 01 01 0084 09 0A 00010203040506070800"));
    assert_events(rig, "mifare-classic 00010203040506070800, ok");
}

static void test_poll_with_a_short_uid_is_lost(Rig *rig)
{
    first_scan(rig, framed("D5 4B 01 01 0044 00 07 04416D412B02"));
    assert_events(rig, "lost");
}

static void test_chip_without_a_version_is_named_by_its_size(Rig *rig)
{
    first_scan(rig, PN_TYPE2);
    for (guint i = 0; i < 2; i++) {
        answer(rig, "D4 42 60", PN_THROUGH_SILENT);
        reset_and_poll(rig, PN_TYPE2);
    }
    answer(rig, "D4 40 01 30 10", PN_FOUR_PAGES);
    answer(rig, "D4 40 01 30 29", PN_FOUR_PAGES);
    assert_events(rig, "ntag/42 " UID ", ok");
}

static void test_chip_that_repeats_its_16_pages_is_an_ultralight(Rig *rig)
{
    first_scan(rig, PN_TYPE2);
    for (guint i = 0; i < 2; i++) {
        answer(rig, "D4 42 60", PN_THROUGH_SILENT);
        reset_and_poll(rig, PN_TYPE2);
    }
    answer(rig, "D4 40 01 30 10", framed("D5 41 00" PAGE_0 ZEROS ZEROS ZEROS));
    reset_and_poll(rig, PN_TYPE2);
    assert_events(rig, "ntag/16 " UID ", ok");
}

static void test_ntag_i2c_is_not_taken_for_an_ntag216(Rig *rig)
{
    first_scan(rig, PN_TYPE2);
    answer(rig, "D4 42 60", framed("D5 43 00 0004040502011303"));
    assert_events(rig, "ntag/16 " UID ", ok");
}

static void test_tag_that_leaves_before_it_is_named_still_arrives(Rig *rig)
{
    first_scan(rig, PN_TYPE2);
    answer(rig, "D4 42 60", PN_THROUGH_SILENT);
    reset_and_poll(rig, PN_NO_TAG);
    answer(rig, "D4 4A 01 00", PN_NO_TAG);
    assert_events(rig, "ntag/0 " UID ", ok");
}

static void test_crc_that_is_left_on_is_checked_and_dropped(Rig *rig)
{
    RfidTag tag = find_ntag213(rig);

    rig_submit(rig, RFID_REQUEST_READ, .tag = tag, .first = 0, .count = 4);
    answer(rig, "D4 42 3A 00 03", PN_PAGES_WITH_CRC);
    assert_events(rig, "ok");
    assert_data(rig, "04087AFE 04042019 39000000 E1101200");
    rig_submit(rig, RFID_REQUEST_READ, .tag = tag, .first = 0, .count = 4);
    answer(rig, "D4 42 3A 00 03", framed("D5 43 00 04087AFE0404201939000000E1101200 A999"));
    assert_events(rig, "refused");
}

static void test_read_that_wraps_at_a_protected_page_is_refused(Rig *rig)
{
    find_ntag213(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = tag_of(RFID_TYPE2_UNIDENTIFIED_LARGE, UID),
               .first = 18, .count = 4);
    answer(rig, "D4 40 01 30 12", framed("D5 41 00" ZEROS ZEROS PAGE_0 "412B0289"));
    assert_events(rig, "refused");
}

static void test_tag_is_selected_again_after_a_refusal(Rig *rig)
{
    RfidTag tag = find_ntag213(rig);

    rig_submit(rig, RFID_REQUEST_WRITE, .tag = tag, .first = 4, .count = 1, .data = {1, 2, 3, 4});
    answer(rig, "D4 40 01 A2 04 01020304", PN_SILENT);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = tag);
    reset_and_poll(rig, PN_CLASSIC_4K);
    assert_events(rig, "refused, other tag");
}

static void test_write_is_not_repeated_and_its_late_reply_is_nobodys(Rig *rig)
{
    RfidTag tag = find_ntag213(rig);

    rig_submit(rig, RFID_REQUEST_WRITE, .tag = tag, .first = 4, .count = 1, .data = {1, 2, 3, 4});
    rig_run_out(rig);
    assert_sent(rig, framed("D4 40 01 A2 04 01020304"));
    assert_events(rig, "lost");
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = tag);
    expect_reopening(rig);
    rig_reply(rig, PN_DONE);
    set_up(rig);
    reset_and_poll(rig, PN_TYPE2);
    assert_events(rig, "ok");
}

static void test_chip_that_has_lost_normal_mode_is_set_up_again(Rig *rig)
{
    first_scan(rig, PN_SYNTAX_ERROR);
    rig_submit(rig, RFID_REQUEST_SCAN);
    expect_reopening(rig);
    set_up(rig);
    reset_and_poll(rig, PN_NO_TAG);
    assert_events(rig, "lost, missed, ok");
}

/* Each of these has the right sum. */
static void test_frame_that_lost_or_gained_a_zero_is_not_believed(Rig *rig)
{
    static const char *const frames[] = {
        "0000FF13ED D541 0102030405060708090A0B0C0D0E0F10 62 00",
        "0000FF13ED D541 00 00 0102030405060708090A0B0C0D0E0F72 00 00",
        "0000FF13ED D541 0102030405060708090A0B0C0D0E0F10 62 00 0000FF00FF00",
    };

    for (guint i = 0; i < G_N_ELEMENTS(frames); i++) {
        rig_load(rig, "pn532");
        rig_submit(rig, RFID_REQUEST_READ, .tag = find_ntag213(rig), .first = 4, .count = 1);
        rig_take_sent(rig);
        rig_feed(rig, frames[i]);
        rig_run_out(rig);
        assert_events(rig, "lost");
    }
}

static void test_login_does_not_outlast_the_operation(Rig *rig)
{
    RfidTag tag = find_ntag213(rig);

    rig_submit(rig, RFID_REQUEST_LOGIN, .tag = tag, .data = {1, 2, 3, 4});
    reset_and_poll(rig, PN_TYPE2);
    answer(rig, "D4 42 1B 01020304", PN_PACK);
    rig_submit(rig, RFID_REQUEST_FINISH);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = tag);
    reset_and_poll(rig, PN_TYPE2);
    assert_events(rig, "ok, ok, ok");
}

static void test_parked_chip_has_no_field_and_is_not_powered_down(Rig *rig)
{
    identify(rig);
    rig_park(rig);
    assert_sent(rig, framed("D4 32 01 00"));
}

#define ADD(name) rig_add("/pn532/" #name, "pn532", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(version_is_the_firmware);
    ADD(first_command_is_sent_again_if_nothing_comes);
    ADD(silent_port_is_tried_for_a_second_and_a_half);
    ADD(reply_from_before_a_restart_is_discarded);
    ADD(other_chip_of_the_family_is_not_taken);
    ADD(empty_field_takes_one_command_a_scan);
    ADD(ack_may_be_missing_or_late);
    ADD(classic_card_loses_power_before_each_poll);
    ADD(phone_keeps_its_first_uid_while_it_stays);
    ADD(uid_of_any_size_keeps_its_zeros);
    ADD(poll_with_a_short_uid_is_lost);
    ADD(chip_without_a_version_is_named_by_its_size);
    ADD(chip_that_repeats_its_16_pages_is_an_ultralight);
    ADD(ntag_i2c_is_not_taken_for_an_ntag216);
    ADD(tag_that_leaves_before_it_is_named_still_arrives);
    ADD(crc_that_is_left_on_is_checked_and_dropped);
    ADD(read_that_wraps_at_a_protected_page_is_refused);
    ADD(tag_is_selected_again_after_a_refusal);
    ADD(write_is_not_repeated_and_its_late_reply_is_nobodys);
    ADD(chip_that_has_lost_normal_mode_is_set_up_again);
    ADD(frame_that_lost_or_gained_a_zero_is_not_believed);
    ADD(login_does_not_outlast_the_operation);
    ADD(parked_chip_has_no_field_and_is_not_powered_down);
    return g_test_run();
}
