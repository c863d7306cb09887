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
    exchange(rig, S_READ_PAGE_63, ZEROS);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void test_missing_last_page_counts_only_while_the_tag_is_there(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, RESERVED_SIZE_CONFIG);
    exchange(rig, S_READ_PAGE_63, FAIL);
    exchange(rig, S_READ_UID, FAIL);
    assert_events(rig, "hitag-s/0 311E4572, ok");
    hitag_s_answers(rig, RESERVED_SIZE_CONFIG);
    exchange(rig, S_READ_PAGE_63, FAIL);
    exchange(rig, S_READ_UID, S_UID);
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

static void test_search_for_a_selected_tag_ends_some_time_after_it_left(Rig *rig)
{
    identify(rig);
    hitag_s_answers(rig, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");
    for (guint round = 0;; round++) {
        g_assert_cmpuint(round, <, 100);
        no_request_is_answered(rig);
        if (!rig->driver->busy)
            break;
        exchange(rig, S_READ_UID, FAIL);
        assert_events(rig, "missed, ok");
    }
    assert_events(rig, "missed, ok");
}

static void test_hitag_s_that_comes_for_the_hitag1_request_is_a_hitag_s(Rig *rig)
{
    identify(rig);
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    exchange(rig, S_REQUEST, FAIL); /* The field is still weak */
    exchange(rig, S_REQUEST, S_UID);
    exchange(rig, S_SELECT, S_CONFIG);
    assert_events(rig, "hitag-s/64 311E4572, ok");

    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    assert_events(rig, "hitag-s/64 311E4572, ok");
}

static void only_hitag1_request_is_answered(Rig *rig, const char *last_reply)
{
    scan_for_hitag(rig);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, H1_UID);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, H1_REQUEST, last_reply);
}

static void test_hitag1_is_named_only_if_it_stayed_to_be_asked_again(Rig *rig)
{
    identify(rig);
    only_hitag1_request_is_answered(rig, FAIL);
    assert_events(rig, "missed, ok");
    only_hitag1_request_is_answered(rig, OTHER_UID);
    assert_events(rig, "missed, ok");
    only_hitag1_request_is_answered(rig, H1_UID);
    assert_events(rig, "hitag1 311E4572, ok");
}

static void test_hitag1_that_answers_hitag_s_commands_is_a_hitag1(Rig *rig)
{
    identify(rig);
    for (guint round = 1; round <= 3; round++) {
        hitag_s_answers(rig, HITAG1_CONFIG);
        exchange(rig, S_READ_PAGE_4, FAIL);
        assert_events(rig, round < 3 ? "ok" : "hitag1 311E4572, ok");
    }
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
    ADD(hitag1_is_named_only_if_it_stayed_to_be_asked_again);
    ADD(hitag1_that_answers_hitag_s_commands_is_a_hitag1);
    ADD(odd_hitag_s_is_told_by_page_4);
    ADD(tag_left_selected_by_another_program_is_woken);
    ADD(antenna_that_would_not_come_on_is_tried_again);
    return g_test_run();
}
