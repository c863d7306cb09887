/* The TagTracer Multi driver's commands, character for character as the manual has them. */
#include "tests/unit/tagtracer-lines.h"

static void write_word(Rig *rig, guint word, const char *data)
{
    g_autoptr(GByteArray) bytes = rig_bytes(data);
    RfidRequest request = {RFID_REQUEST_WRITE, .tag = EM4X50, .first = word, .count = 1};

    memcpy(request.data, bytes->data, bytes->len);
    rig_submit_request(rig, &request);
}

static void log_in(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_LOGIN);
    exchange(rig, "'L00000000'", LINE("L"));
    assert_events(rig, "ok");
}

static void test_read_and_write(Rig *rig)
{
    select_em4x50(rig);
    g_assert_cmpstr(rig->driver->firmware, ==, "MULTITAG 0.12a");
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    exchange(rig, "'R02'", LINE("T20210000"));
    assert_data(rig, "20210000");
    write_word(rig, 0x10, "A1B2C3E4");
    exchange(rig, "'W10A1B2C3E4'", LINE("WA1B2C3E4"));
    rig_submit(rig, RFID_REQUEST_FINISH);
    assert_sent(rig, "'C'");
    assert_events(rig, "ok, ok, ok");
}

static void test_password_protection_and_control_words(Rig *rig)
{
    log_in(rig);
    write_word(rig, 0, "42424242");
    exchange(rig, "'W0042424242'", LINE("W00000000"));
    write_word(rig, 0, "42424242");
    exchange(rig, "'W0042424242'", LINE("W0000000000"));
    write_word(rig, 1, "0307030A");
    exchange(rig, "'W010307030A'", LINE("W0307030A "));
    write_word(rig, 2, "00000100");
    exchange(rig, "'W0200000100'", LINE("W00000100 "));
    assert_events(rig, "ok, ok, ok, ok");
}

static void test_n_is_a_refusal(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    exchange(rig, "'R02'", LINE("N"));
    write_word(rig, 3, "00000000");
    exchange(rig, "'W0300000000'", LINE("N"));
    rig_submit(rig, RFID_REQUEST_LOGIN, .data = {'M', 'I', 'K', 'R'});
    exchange(rig, "'L4D494B52'", LINE("N"));
    assert_events(rig, "refused, refused, refused");
}

static void test_page_of_another_kind_of_tag_is_no_data(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    exchange(rig, "'R02'", LINE("U8040F6365C"));
    assert_events(rig, "refused");
}

static void test_operation_with_a_login_ends_with_a_logout(Rig *rig)
{
    log_in(rig);
    rig_submit(rig, RFID_REQUEST_FINISH);
    exchange(rig, "'X'", BANNER);
    rig_submit(rig, RFID_REQUEST_FINISH);
    assert_events(rig, "ok, ok");
}

static void test_lost_logout_is_made_up_for_before_the_next_operation(Rig *rig)
{
    log_in(rig);
    rig_submit(rig, RFID_REQUEST_FINISH);
    rig_run_out(rig);
    assert_sent(rig, "'X'");

    rig_submit(rig, RFID_REQUEST_SELECT, .tag = EM4X50);
    get_in_step(rig);
    exchange(rig, "'X'", BANNER);
    rig_reply(rig, EM4X50_LINE);
    wake(rig, LINE("S"));
    assert_events(rig, "lost, ok");
}

static void test_hidden_serial_number_is_checked_in_auto_mode(Rig *rig)
{
    log_in(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = EM4X50);
    exchange(rig, "'R20'", LINE("T00000000"));
    exchange(rig, "'C'", EM4X50_LINE);
    wake(rig, LINE("S"));
    exchange(rig, "'L00000000'", LINE("L"));
    assert_events(rig, "ok");
}

static void test_select_tells_no_tag_from_another(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SELECT, .tag = rig_tag("hitag2", "311E4572"));
    wake(rig, LINE("S"));
    exchange(rig, "'R00'", LINE("N"));
    exchange(rig, "'C'", LINE("H311E4573"));
    rig_run_out(rig);
    assert_events(rig, "refused");

    rig_submit(rig, RFID_REQUEST_SELECT, .tag = rig_tag("hitag2", "311E4572"));
    wake(rig, LINE("S"));
    exchange(rig, "'R00'", LINE("H311E4573"));
    exchange(rig, "'C'", LINE("H311E4573") LINE("H311E4573"));
    assert_events(rig, "other tag");
}

static void test_field_goes_off_and_comes_back_with_auto_mode(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_FIELD, .on = FALSE);
    wake(rig, LINE("S"));
    exchange(rig, "'P'", LINE("P"));
    rig_submit(rig, RFID_REQUEST_FIELD, .on = TRUE);
    assert_sent(rig, "'C'");
    assert_events(rig, "ok, ok");
}

static void test_reset_is_x(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_RESET);
    wake(rig, LINE("S"));
    exchange(rig, "'X'", LINE("MULTITAG 0.12b"));
    assert_events(rig, "ok");
    g_assert_cmpstr(rig->driver->firmware, ==, "MULTITAG 0.12b");
}

static void test_reader_is_handed_back_streaming_and_logged_out(Rig *rig)
{
    identify(rig);
    rig_park(rig);
    assert_sent(rig, "");

    rig_load(rig, "tagtracer");
    select_em4x50(rig);
    rig_park(rig);
    assert_sent(rig, "'C'");

    rig_load(rig, "tagtracer");
    log_in(rig);
    rig_park(rig);
    assert_sent(rig, "'X'");
}

static void test_no_hex_digit_follows_an_unanswered_write(Rig *rig)
{
    select_em4x50(rig);
    write_word(rig, 0x10, "A1B2C3E4");
    rig_run_out(rig);
    rig_submit(rig, RFID_REQUEST_FINISH);
    assert_sent(rig, "'W10A1B2C3E4' 'z'");
    assert_events(rig, "lost");

    for (guint ms = 0; ms <= 5000; ms += 5000) {
        rig_load(rig, "tagtracer");
        select_em4x50(rig);
        write_word(rig, 0x10, "A1B2C3E4");
        rig_wait(rig, ms);
        rig_park(rig);
        assert_sent(rig, "'W10A1B2C3E4' 'zC'");
        assert_events(rig, ms ? "lost" : "");
    }
}

static void test_page_that_holds_the_id_counts_once_the_reader_is_shown_to_be_stopped(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 6, .count = 1);
    exchange(rig, "'R06'", EM4X50_LINE);
    exchange(rig, "'V'", BANNER);
    assert_events(rig, "ok");
    assert_data(rig, "0A1B2C3D");
}

static void test_restart_in_mid_read_yields_no_data_and_a_new_login(Rig *rig)
{
    log_in(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 6, .count = 1);
    exchange(rig, "'R06'", EM4X50_LINE LINE("S"));
    exchange(rig, "'V'", BANNER);
    assert_events(rig, "lost");

    rig_submit(rig, RFID_REQUEST_SELECT, .tag = EM4X50);
    get_in_step(rig);
    exchange(rig, "'R20'", EM4X50_LINE);
    exchange(rig, "'L00000000'", LINE("L"));
    assert_events(rig, "ok");
}

#define ADD(name) rig_add("/tagtracer/" #name, "tagtracer", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(read_and_write);
    ADD(password_protection_and_control_words);
    ADD(n_is_a_refusal);
    ADD(page_of_another_kind_of_tag_is_no_data);
    ADD(operation_with_a_login_ends_with_a_logout);
    ADD(lost_logout_is_made_up_for_before_the_next_operation);
    ADD(hidden_serial_number_is_checked_in_auto_mode);
    ADD(select_tells_no_tag_from_another);
    ADD(field_goes_off_and_comes_back_with_auto_mode);
    ADD(reset_is_x);
    ADD(reader_is_handed_back_streaming_and_logged_out);
    ADD(no_hex_digit_follows_an_unanswered_write);
    ADD(page_that_holds_the_id_counts_once_the_reader_is_shown_to_be_stopped);
    ADD(restart_in_mid_read_yields_no_data_and_a_new_login);
    return g_test_run();
}
