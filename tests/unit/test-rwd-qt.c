/* The RWD QT driver's commands, byte for byte as the manual gives them. */
#include "protocols/rwd-qt/rwd-qt.h"
#include "protocols/tags/hitag-s.h"
#include "tests/unit/rwd-replies.h"

static void read_pages(Rig *rig, guint first, guint count)
{
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_S, .first = first, .count = count);
}

static void write_page_4(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_S, .first = 4, .count = 1,
               .data = {1, 2, 3, 4});
}

static void test_banner_gives_the_family(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    g_assert_cmphex(rig->driver->visible, ==, RFID_TAG_HITAG2);
    identify(rig, READ_ONLY_BANNER);
    g_assert_cmphex(rig->driver->visible, ==, RFID_TAG_EM4100 | RFID_TAG_MCRF200);
    identify(rig, "C0 D6 'b IDE MTRW H1' 00");
    g_assert_cmphex(rig->driver->visible, ==, RFID_TAG_HITAG1 | RFID_TAG_HITAG_S);
    g_assert_cmpstr(rig->driver->firmware, ==, "b IDE MTRW H1");
    g_assert_true(rig->driver->flow_control);
}

static void test_banner_with_a_damaged_letter_is_not_believed(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, "'z'", "'c IDE RWD H1' 00 'f IDE RWD H1' 00 ' IDE RWD H1' 00");
    rig_run_out(rig);
    assert_events(rig, "lost");
}

static void test_page_and_block_commands(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    read_pages(rig, 4, 1);
    exchange(rig, "52 04", "D6 00C0D600");
    assert_data(rig, "00C0D600");
    read_pages(rig, 4, 4);
    exchange(rig, "72 04", "D6 01020304 05060708 090A0B0C 0D0E0F10");
    assert_data(rig, "01020304 05060708 090A0B0C 0D0E0F10");
    read_pages(rig, 5, 2);
    exchange(rig, "72 05", "D6 05060708 090A0B0C 0D0E0F10");
    assert_data(rig, "05060708 090A0B0C");
    write_page_4(rig);
    exchange(rig, "57 04 01020304", "D6");
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_S, .first = 6, .count = 2,
               .data = {1, 2, 3, 4, 5, 6, 7, 8});
    exchange(rig, "77 06 01020304 05060708", "D6");
    assert_events(rig, "ok, ok, ok, ok, ok");
}

static void test_block_write_never_runs_past_the_pages_asked_for(Rig *rig)
{
    const RfidDriverClass *klass = rig->driver->klass;
    const RfidTag hitag_s = HITAG_S;
    const RfidTag hitag2 = rig_tag("hitag2", "311E4572");

    for (guint first = 2; first < RFID_HITAG_PAGES; first++) {
        for (guint count = 1; count <= 5; count++) {
            guint to_end = 4 - first % 4;

            g_assert_cmpuint(rfid_driver_span(klass, &hitag_s, first, count, TRUE), ==,
                             count >= to_end ? to_end : 1);
        }
    }
    g_assert_cmpuint(rfid_driver_span(klass, &hitag_s, 0, 8, FALSE), ==, 1);
    g_assert_cmpuint(rfid_driver_span(klass, &hitag2, 4, 4, FALSE), ==, 1);
}

static void test_success_is_tag_ok_and_rx_ok_with_no_error_flag(Rig *rig)
{
    for (guint ack = 0xC0; ack <= 0xFF; ack++) {
        gboolean good = ack == 0xC6 || ack == 0xC7 || ack == 0xD6 || ack == 0xD7;

        rig_load(rig, "rwd-qt");
        identify(rig, "'b IDE H1' 00");
        write_page_4(rig);
        assert_sent(rig, "57 04 01020304");
        rig_feed(rig, rig_hex((guint8[]){ack}, 1));
        assert_events(rig, good ? "ok" : ack & 0x08 ? "lost" : "refused");
    }
}

static void test_select_tells_no_tag_from_another(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, POLL, UID);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, POLL, "D6 21A5B473");
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, POLL, NO_TAG);
    assert_events(rig, "ok, other tag, refused");

    /* That lone byte may have been noise, with the true reply still to come. */
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = HITAG_S);
    exchange(rig, "'z'", UID HITAG1_BANNER);
    exchange(rig, POLL, NO_TAG);
    assert_events(rig, "refused");
}

static void test_read_is_tried_three_times_on_the_rs232_flag(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    read_pages(rig, 4, 1);
    for (guint i = 0; i < 3; i++)
        exchange(rig, "52 04", "C8");
    assert_events(rig, "lost");
    g_assert_false(rig->driver->wants_reopen);
}

static void test_write_after_a_pause_waits_for_an_answered_command(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    rig_wait(rig, 1000);
    write_page_4(rig);
    rig_run_out(rig);
    assert_sent(rig, "53");

    write_page_4(rig);
    exchange(rig, "'z'", HITAG1_BANNER);
    exchange(rig, "57 04 01020304", "D6");
    assert_events(rig, "lost, ok");
}

static void test_unanswered_write_is_taken_back_by_reopening(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    write_page_4(rig);
    rig_run_out(rig);
    assert_sent(rig, "57 04 01020304");
    assert_events(rig, "lost");
    g_assert_true(rig->driver->wants_reopen);
}

static void test_reply_that_is_short_or_long_is_not_taken_for_the_next(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    read_pages(rig, 4, 1);
    exchange(rig, "52 04", "D6 010203");
    rig_run_out(rig);
    read_pages(rig, 5, 1);
    exchange(rig, "'z'", HITAG1_BANNER);
    exchange(rig, "52 05", "D6 01020304 D6");
    read_pages(rig, 6, 1);
    assert_sent(rig, "'z'");
    assert_events(rig, "lost, ok");
}

static void test_family_is_set_only_where_it_differs(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    rig_submit(rig, RWD_REQUEST_SET_FAMILY, .tag.type = RFID_TAG_HITAG_S);
    rig_submit(rig, RWD_REQUEST_SET_FAMILY, .tag.type = RFID_TAG_HITAG2);
    exchange(rig, "76 01", "C0");
    exchange(rig, "'z'", HITAG2_BANNER);
    rig_submit(rig, RWD_REQUEST_SET_FAMILY, .tag.type = RFID_TAG_MCRF200);
    exchange(rig, "76 03", "C0");
    exchange(rig, "'z'", READ_ONLY_BANNER);
    assert_events(rig, "ok, ok, ok");

    rig_submit(rig, RWD_REQUEST_SET_FAMILY, .tag.type = RFID_TAG_HITAG1);
    exchange(rig, "76 02", "C1");
    rig_submit(rig, RWD_REQUEST_SET_FAMILY, .tag.type = RFID_TAG_HITAG1);
    exchange(rig, "76 02", "C0");
    exchange(rig, "'z'", READ_ONLY_BANNER);
    assert_events(rig, "refused, refused");
}

static void test_eeprom_write_fails_on_bit_0_or_3_or_a_doubtful_reply(Rig *rig)
{
    static const char *const replies[][2] = {
        {"C0", "ok"}, {"F6", "ok"}, {"C1", "refused"}, {"C8", "refused"}, {"41 C0", "lost"}};

    identify(rig, HITAG1_BANNER);
    for (guint i = 0; i < G_N_ELEMENTS(replies); i++) {
        if (rig->driver->out_of_step)
            identify(rig, HITAG1_BANNER);
        rig_submit(rig, RWD_REQUEST_WRITE_EEPROM, .first = 17, .data = {2});
        exchange(rig, "50 11 02", replies[i][0]);
        assert_events(rig, replies[i][1]);
    }
}

static void test_timeout_allows_for_a_polling_delay_just_written(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    rig_submit(rig, RWD_REQUEST_WRITE_EEPROM, .first = 0, .data = {0xB0});
    exchange(rig, "50 00 B0", "C0");
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_wait(rig, 16000);
    exchange(rig, POLL, NO_TAG);
    assert_events(rig, "ok, missed, ok");
}

static void test_patient_try_finds_a_reader_that_sleeps_for_8_s(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY, .patient = TRUE);
    rig_wait(rig, 8200);
    exchange(rig, "'zzz'", HITAG1_BANNER);
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_wait(rig, 8200);
    exchange(rig, POLL, HITAG1_BANNER);
    rig_wait(rig, 16000);
    rig_reply(rig, NO_TAG);
    assert_events(rig, "ok, missed, ok");
}

static void test_factory_reset_has_no_reply(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    rig_submit(rig, RWD_REQUEST_FACTORY_RESET);
    assert_sent(rig, "46 55 AA");
    rig_time_out(rig);
    rig_time_out(rig);
    exchange(rig, "'zz'", HITAG1_BANNER);
    assert_events(rig, "ok");
}

static void test_disabled_reader_is_only_asked_for_its_status(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    rig_submit(rig, RFID_REQUEST_FIELD, .on = FALSE);
    exchange(rig, "53", "D6");
    rig_submit(rig, RFID_REQUEST_FIELD, .on = TRUE);
    assert_events(rig, "ok, ok");
}

#define ADD(name) rig_add("/rwd-qt/" #name, "rwd-qt", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(banner_gives_the_family);
    ADD(banner_with_a_damaged_letter_is_not_believed);
    ADD(page_and_block_commands);
    ADD(block_write_never_runs_past_the_pages_asked_for);
    ADD(success_is_tag_ok_and_rx_ok_with_no_error_flag);
    ADD(select_tells_no_tag_from_another);
    ADD(read_is_tried_three_times_on_the_rs232_flag);
    ADD(write_after_a_pause_waits_for_an_answered_command);
    ADD(unanswered_write_is_taken_back_by_reopening);
    ADD(reply_that_is_short_or_long_is_not_taken_for_the_next);
    ADD(family_is_set_only_where_it_differs);
    ADD(eeprom_write_fails_on_bit_0_or_3_or_a_doubtful_reply);
    ADD(timeout_allows_for_a_polling_delay_just_written);
    ADD(patient_try_finds_a_reader_that_sleeps_for_8_s);
    ADD(factory_reset_has_no_reply);
    ADD(disabled_reader_is_only_asked_for_its_status);
    return g_test_run();
}
