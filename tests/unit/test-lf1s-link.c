/* The OEM-LF1S driver on a bad or shared line: noise, damage, echoes and late replies. */
#include "tests/unit/lf1s-frames.h"

#define READ_PAGE_1 "AA 00 02 5A 01 59 BB"

static void read_page(Rig *rig, guint page)
{
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_S, .first = page, .count = 1);
}

static void test_reply_is_found_behind_noise(Rig *rig)
{
    static const char *const noises[] = {
        "00 FF 13 BB",
        "AA AA AA",
        "AA FF F0 00",             /* A length that would swallow the reply */
        "AA FF 05 00 CA",          /* A frame cut short */
        "45 72 E2 BB",             /* The end of one */
        "AA FF 05 00 AA FF 05 00", /* Headers only */
        "AA FF 07 00",             /* The version's header */
        READ_PAGE_1,               /* An adapter's echo */
    };

    identify(rig);
    for (guint i = 0; i < G_N_ELEMENTS(noises); i++) {
        g_autofree char *bytes = g_strconcat(noises[i], S_CONFIG, NULL);

        read_page(rig, 1);
        exchange(rig, READ_PAGE_1, bytes);
        assert_events(rig, "ok");
        assert_data(rig, "CA0000AA");
    }
}

static void test_short_reply_is_found_inside_a_fragment_at_the_timeout(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = HITAG_1, .first = 24, .count = 4);
    exchange(rig, "AA 00 02 76 06 72 BB", "AA 00 11 00" FAIL);
    rig_run_out(rig);
    assert_events(rig, "refused");
}

static void test_reply_inside_an_echoed_write_is_not_believed(Rig *rig)
{
    const char *write = "AA 00 12 78 06" H1_DONE "00 00 00 00 00 00 00 00 00 00 7D BB";

    identify(rig);
    rig_submit(rig, RFID_REQUEST_WRITE, .tag = HITAG_1, .first = 24, .count = 4,
               .data = {0xAA, 0x00, 0x01, 0x00, 0x01, 0xBB});
    exchange(rig, write, write);
    rig_reply(rig, FAIL);
    assert_events(rig, "refused");
}

static void test_no_flipped_bit_yields_data(Rig *rig)
{
    g_autoptr(GByteArray) good = rig_bytes(S_CONFIG);

    for (guint bit = 0; bit < 8 * good->len; bit++) {
        rig_load(rig, "lf1s");
        identify(rig);
        read_page(rig, 1);
        assert_sent(rig, READ_PAGE_1);
        good->data[bit / 8] ^= 1 << bit % 8;
        rig_feed(rig, rig_hex(good->data, good->len));
        good->data[bit / 8] ^= 1 << bit % 8;
        rig_run_out(rig);
        assert_events(rig, "lost");
    }
}

static void test_doubled_etx_that_passes_the_checksum_yields_no_data(Rig *rig)
{
    identify(rig);
    read_page(rig, 1);
    exchange(rig, READ_PAGE_1, "AA FF 05 00 73 BB BB 0E 87 BB");
    rig_run_out(rig);
    assert_data(rig, "73BBBB0E");
    read_page(rig, 1);
    exchange(rig, READ_PAGE_1, "AA FF 05 00 73 BB BB 0E 87 BB BB");
    rig_run_out(rig);
    assert_events(rig, "ok, lost");
}

static void test_bad_checksum_is_reported_without_the_full_wait(Rig *rig)
{
    identify(rig);
    read_page(rig, 1);
    exchange(rig, READ_PAGE_1, "AA FF 05 00 CA 00 00 AA 9B BB");
    g_assert_cmpuint(rig_run_out(rig), <=, 200);
    assert_events(rig, "lost");
    g_assert_true(rig->result.bad_checksum);
}

static void test_late_reply_is_not_taken_for_the_next(Rig *rig)
{
    identify(rig);
    read_page(rig, 0);
    rig_run_out(rig);
    assert_sent(rig, S_READ_UID);
    read_page(rig, 1);
    exchange(rig, VERSION, S_UID);
    assert_sent(rig, "");
    rig_reply(rig, VERSION_REPLY);
    exchange(rig, READ_PAGE_1, S_CONFIG);
    assert_events(rig, "lost, ok");
    assert_data(rig, "CA0000AA");
}

static void test_doubled_reply_is_not_taken_for_the_next(Rig *rig)
{
    identify(rig);
    read_page(rig, 0);
    exchange(rig, S_READ_UID, S_UID S_UID);
    read_page(rig, 1);
    exchange(rig, VERSION, VERSION_REPLY);
    exchange(rig, READ_PAGE_1, VERSION_REPLY S_CONFIG);
    assert_events(rig, "ok, ok");
    assert_data(rig, "CA0000AA");
}

static void test_late_uid_is_not_taken_for_the_version(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, S_REQUEST S_REQUEST, S_UID);
    exchange(rig, VERSION, S_UID);
    exchange(rig, VERSION, VERSION_REPLY);
    g_assert_cmpstr(rig->driver->firmware, ==, "HitagS");

    read_page(rig, 0);
    exchange(rig, S_READ_UID, VERSION_REPLY S_UID);
    assert_events(rig, "lost, ok, ok");
}

static void test_reader_without_a_version_still_works(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, S_REQUEST, FAIL);
    while (rig->driver->busy)
        exchange(rig, VERSION, FAIL);
    rig->driver->out_of_step = TRUE;
    read_page(rig, 0);
    exchange(rig, VERSION, S_UID FAIL);
    exchange(rig, S_READ_UID, S_UID);
    assert_events(rig, "ok, ok");
}

static void test_endless_noise_ends_the_request_all_the_same(Rig *rig)
{
    identify(rig);
    read_page(rig, 0);
    for (guint ms = 0; rig->driver->busy; ms++) {
        g_assert_cmpuint(ms, <, 1000);
        rig_feed(rig, "AA");
        rig_wait(rig, 1);
    }
    assert_sent(rig, S_READ_UID);
    assert_events(rig, "lost");
}

static void test_timeout_follows_a_slow_reader(Rig *rig)
{
    identify(rig);
    for (guint i = 0; i < 6; i++) {
        read_page(rig, 0);
        rig_wait(rig, 400 << i / 2);
        exchange(rig, S_READ_UID, S_UID);
        assert_events(rig, "ok");
    }
}

static void test_one_late_reply_does_not_stretch_the_timeout(Rig *rig)
{
    identify(rig);
    read_page(rig, 0);
    rig_wait(rig, 450);
    exchange(rig, S_READ_UID, S_UID);
    read_page(rig, 0);
    g_assert_cmpuint(rig_run_out(rig), ==, 550);
    assert_sent(rig, S_READ_UID);
    assert_events(rig, "ok, lost");
}

static void test_losses_in_a_row_do_not_make_the_wait_grow_on(Rig *rig)
{
    identify(rig);
    for (guint i = 0; i < 4; i++) {
        read_page(rig, 0);
        g_assert_cmpuint(rig_run_out(rig), ==, i ? 1050 : 550);
        assert_sent(rig, i ? VERSION : S_READ_UID);
        assert_events(rig, "lost");
    }
}

static void test_another_stations_reply_is_dropped(Rig *rig)
{
    rig->driver->settings.station = 1;
    rig->driver->settings.other_stations[2] = TRUE;
    rig->driver->settings.shared_line = TRUE;
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, "AA 01 01 58 58 BB", "AA 01 01 01 01 BB");
    exchange(rig, "AA 01 01 51 51 BB", VERSION_REPLY);

    read_page(rig, 0);
    exchange(rig, "AA 01 02 5A 00 59 BB", "AA 02 05 00 21 A5 B4 73 44 BB");
    rig_reply(rig, H1_UID);
    assert_events(rig, "ok, ok");
    assert_data(rig, "311E4572");
}

static void test_station_that_is_anothers_write_waits_for_proof(Rig *rig)
{
    rig->driver->settings.station = 0x50;
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    exchange(rig, S_REQUEST, FAIL);
    rig_reply(rig, FAIL); /* A second station */
    rig_time_out(rig);
    exchange(rig, "AA 50 01 58 09 BB", FAIL);
    exchange(rig, "AA 50 01 51 00 BB", VERSION_REPLY);
    assert_events(rig, "ok");
}

static void test_first_frame_to_any_station_holds_no_rwd_qt_write(Rig *rig)
{
    for (guint station = 0; station <= G_MAXUINT8; station++) {
        rig_load(rig, "lf1s");
        rig->driver->settings.station = station;
        rig_submit(rig, RFID_REQUEST_IDENTIFY);
        rig_run_out(rig);
        for (const char *write = "PvFWw"; *write; write++)
            g_assert_null(memchr(rig->sent->data, *write, rig->sent->len));
        assert_events(rig, "lost");
        rig_take_sent(rig);
    }
}

static void test_host_may_sleep_until_etx_only_while_a_reply_is_awaited(Rig *rig)
{
    identify(rig);
    g_assert_cmphex(rfid_driver_last_byte(rig->driver), ==, 0);
    read_page(rig, 0);
    exchange(rig, S_READ_UID, "AA FF 05 00 BB");
    g_assert_cmphex(rfid_driver_last_byte(rig->driver), ==, 0xBB);
    rig_time_out(rig);
    g_assert_cmphex(rfid_driver_last_byte(rig->driver), ==, 0);
    rig_run_out(rig);
    assert_events(rig, "lost");
}

#define ADD(name) rig_add("/lf1s/link/" #name, "lf1s", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(reply_is_found_behind_noise);
    ADD(short_reply_is_found_inside_a_fragment_at_the_timeout);
    ADD(reply_inside_an_echoed_write_is_not_believed);
    ADD(no_flipped_bit_yields_data);
    ADD(doubled_etx_that_passes_the_checksum_yields_no_data);
    ADD(bad_checksum_is_reported_without_the_full_wait);
    ADD(late_reply_is_not_taken_for_the_next);
    ADD(doubled_reply_is_not_taken_for_the_next);
    ADD(late_uid_is_not_taken_for_the_version);
    ADD(reader_without_a_version_still_works);
    ADD(endless_noise_ends_the_request_all_the_same);
    ADD(timeout_follows_a_slow_reader);
    ADD(one_late_reply_does_not_stretch_the_timeout);
    ADD(losses_in_a_row_do_not_make_the_wait_grow_on);
    ADD(another_stations_reply_is_dropped);
    ADD(station_that_is_anothers_write_waits_for_proof);
    ADD(first_frame_to_any_station_holds_no_rwd_qt_write);
    ADD(host_may_sleep_until_etx_only_while_a_reply_is_awaited);
    return g_test_run();
}
