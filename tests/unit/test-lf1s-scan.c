/* How the OEM-LF1S driver polls, and names the tags that answer. */
#include "tests/unit/lf1s-frames.h"

#define S_READ_CONFIG "AA 00 02 5A 01 59 BB"
#define S_READ_PAGE_4 "AA 00 02 5A 04 5C BB"
#define S_READ_PAGE_63 "AA 00 02 5A 3F 67 BB"
#define ZEROS "AA FF 05 00 00 00 00 00 FA BB"

static void no_request_is_answered(Rig *rig)
{
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, FAIL);
}

static void start_with_empty_field(Rig *rig)
{
    identify(rig);
    no_request_is_answered(rig);
    exchange(rig, S_READ_UID, FAIL);
    exchange(rig, H1_READ_UID, FAIL);
    assert_events(rig, "missed, ok");
}

static void hitag_s_answers(Rig *rig, const char *config)
{
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, config);
}

static void test_empty_field_costs_one_request_a_family(Rig *rig)
{
    start_with_empty_field(rig);
    no_request_is_answered(rig);
    assert_events(rig, "missed, ok");
}

static void test_only_enabled_families_are_polled(Rig *rig)
{
    start_with_empty_field(rig);
    rig->driver->settings.types = RFID_TAG_EM4100;
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, EM4100_ID, EM4100_REPLY);
    assert_events(rig, "em4100 010FC34E30, missed, ok");

    rig->driver->settings.types = RFID_TAG_HITAG_S;
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, S_REQUEST, FAIL);
    rig->driver->settings.types = RFID_TAG_HITAG1;
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, H1_REQUEST, FAIL);
    assert_events(rig, "missed, missed, ok, missed, missed, ok");
}

static void test_em4100_is_reported_before_the_round_goes_on(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, EM4100_ID, EM4100_REPLY);
    assert_events(rig, "em4100 010FC34E30");
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_hitag_s_is_sized_once(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, "AA FF 05 00 C9 00 00 AA 99 BB");
    assert_events(rig, "hitag-s/8 311E4572, ok");
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, S_UID);
    assert_events(rig, "hitag-s/8 311E4572, ok");
}

static void test_reserved_size_is_found_by_the_last_page(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, RESERVED_SIZE_CONFIG);
    assert_events(rig, "hitag-s/0 311E4572");
    exchange(rig, S_READ_PAGE_63, ZEROS);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_missing_last_page_counts_only_while_the_tag_is_there(Rig *rig)
{
    identify(rig);
    for (guint refusals = 1; refusals <= 3; refusals++) {
        hitag_s_answers(rig, RESERVED_SIZE_CONFIG);
        exchange(rig, S_READ_PAGE_63, FAIL);
        assert_events(rig, "hitag-s/0 311E4572, ok");
    }
    no_request_is_answered(rig);
    exchange(rig, S_READ_UID, FAIL);
    assert_events(rig, "missed, ok");

    hitag_s_answers(rig, RESERVED_SIZE_CONFIG);
    exchange(rig, S_READ_PAGE_63, FAIL);
    assert_events(rig, "hitag-s/0 311E4572, ok");
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, S_UID);
    assert_events(rig, "hitag-s/8 311E4572, ok");
}

static void test_selected_tag_that_ignores_requests_is_still_seen(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");
    no_request_is_answered(rig);
    exchange(rig, S_READ_UID, S_UID);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_selected_tag_is_sized_when_the_selects_reply_was_lost(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, "");
    rig_run_out(rig);
    assert_events(rig, "lost");

    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, VERSION, VERSION_REPLY);
    exchange(rig, EM4100_ID, FAIL);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, FAIL);
    exchange(rig, S_READ_UID, S_UID);
    exchange(rig, S_READ_CONFIG, S_CONFIG);
    assert_events(rig, "missed, hitag-s/64 311E4572, ok");
}

/* Answers every command of one scan with FAIL, and returns them all. */
static const char *scan_empty_field(Rig *rig, guint ms)
{
    g_autoptr(GString) codes = g_string_new(NULL);

    rig_submit(rig, RFID_REQUEST_SCAN);
    while (rig->driver->busy) {
        g_string_append_printf(codes, "%.2s ", rig_take_sent(rig) + 6);
        rig_wait(rig, ms);
        rig_feed(rig, FAIL);
    }
    rig_take_events(rig);
    return g_intern_string(g_strchomp(codes->str));
}

static void test_search_for_a_selected_tag_ends_some_time_after_it_left(Rig *rig)
{
    guint searches = 0;

    identify(rig);
    hitag_s_answers(rig, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");
    for (guint scan = 0; scan < 1000; scan++)
        searches += strstr(scan_empty_field(rig, 15), "5A") != NULL;
    g_assert_cmpuint(searches, ==, 51);
}

static void test_slow_family_is_learned_and_does_not_starve_the_others(Rig *rig)
{
    start_with_empty_field(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_wait(rig, 520);
    exchange(rig, EM4100_ID, FAIL);
    rig_run_out(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, VERSION, VERSION_REPLY);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    assert_events(rig, "lost, hitag-s/64 311E4572, ok");

    for (guint i = 0; i < 10; i++) {
        rig_submit(rig, RFID_REQUEST_SCAN);
        rig_wait(rig, 520);
        exchange(rig, EM4100_ID, FAIL);
        exchange(rig, S_REQUEST, S_UID);
        assert_events(rig, "missed, hitag-s/64 311E4572, ok");
    }
}

static void test_families_seen_recently_get_more_turns(Rig *rig)
{
    static const char *const scans[] = {"57", "57", "57 58", "57", "57", "57 70"};

    start_with_empty_field(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, EM4100_ID, EM4100_REPLY);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, FAIL);
    for (guint i = 0; i < 6; i++)
        g_assert_cmpstr(scan_empty_field(rig, 60), ==, "57 58 70");
    for (guint i = 0; i < 18; i++)
        g_assert_cmpstr(scan_empty_field(rig, 60), ==, scans[i % G_N_ELEMENTS(scans)]);

    /* When requests are slow, no family may wait for its turn. */
    scan_empty_field(rig, 400);
    for (guint i = 0; i < 3; i++)
        g_assert_cmpstr(scan_empty_field(rig, 400), ==, "57 58 70");
}

static void test_hitag_s_that_comes_for_the_hitag1_request_is_a_hitag_s(Rig *rig)
{
    identify(rig);
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    exchange(rig, H1_SELECT, H1_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");

    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_hitag1_is_named_by_its_page_1(Rig *rig)
{
    identify(rig);
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    exchange(rig, H1_SELECT, HITAG1_CONFIG);
    assert_events(rig, "hitag1 311E4572, ok");
}

static void test_hitag1_that_answers_hitag_s_commands_is_a_hitag1(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, HITAG1_CONFIG);
    assert_events(rig, "hitag1 311E4572, ok");
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, S_UID);
    assert_events(rig, "hitag1 311E4572, ok");
}

static void test_odd_hitag_s_is_told_by_page_4(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, "AA FF 05 00 02 00 00 AA 52 BB");
    exchange(rig, S_READ_PAGE_4, ZEROS);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_tag_left_selected_by_another_program_is_woken(Rig *rig)
{
    identify(rig);
    no_request_is_answered(rig);
    exchange(rig, S_READ_UID, S_UID);
    exchange(rig, ANTENNA_OFF, S_DONE);
    rig_time_out(rig);
    exchange(rig, ANTENNA_ON, S_DONE);
    rig_time_out(rig);
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_antenna_that_would_not_come_on_is_tried_again(Rig *rig)
{
    identify(rig);
    rig->driver->settings.types = RFID_TAG_EM4100;
    rig_submit(rig, RFID_REQUEST_FIELD, .on = TRUE);
    exchange(rig, ANTENNA_ON, FAIL);
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, ANTENNA_ON, S_DONE);
    exchange(rig, EM4100_ID, FAIL);
    assert_events(rig, "refused, missed, missed, ok");
}

#define ADD(name) rig_add("/lf1s/scan/" #name, "lf1s", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(empty_field_costs_one_request_a_family);
    ADD(only_enabled_families_are_polled);
    ADD(em4100_is_reported_before_the_round_goes_on);
    ADD(hitag_s_is_sized_once);
    ADD(reserved_size_is_found_by_the_last_page);
    ADD(missing_last_page_counts_only_while_the_tag_is_there);
    ADD(selected_tag_that_ignores_requests_is_still_seen);
    ADD(selected_tag_is_sized_when_the_selects_reply_was_lost);
    ADD(search_for_a_selected_tag_ends_some_time_after_it_left);
    ADD(hitag_s_that_comes_for_the_hitag1_request_is_a_hitag_s);
    ADD(hitag1_is_named_by_its_page_1);
    ADD(hitag1_that_answers_hitag_s_commands_is_a_hitag1);
    ADD(odd_hitag_s_is_told_by_page_4);
    ADD(tag_left_selected_by_another_program_is_woken);
    ADD(slow_family_is_learned_and_does_not_starve_the_others);
    ADD(families_seen_recently_get_more_turns);
    ADD(antenna_that_would_not_come_on_is_tried_again);
    return g_test_run();
}
