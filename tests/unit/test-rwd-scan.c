/* How the RWD QT driver polls, and names the tags that answer. */
#include "tests/unit/rwd-replies.h"

#define MCRF200 "802A0102030405060708090A0B0C0D0E"

static void poll_once(Rig *rig, const char *reply)
{
    rig_submit(rig, RFID_REQUEST_SCAN);
    exchange(rig, POLL, reply);
}

static void test_hitag2_no_tag_and_refused_tag(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, UID);
    poll_once(rig, NO_TAG);
    poll_once(rig, "C4");
    assert_events(rig, "hitag2 311E4572, ok, missed, ok, withheld, ok");
}

static void test_em4100_is_told_from_mcrf200_by_its_length(Rig *rig)
{
    identify(rig, READ_ONLY_BANNER);
    poll_once(rig, "D6 010FC34E30");
    poll_once(rig, "D6 802A010203");
    rig_run_out(rig);
    assert_events(rig, "em4100 010FC34E30, ok, em4100 802A010203, ok");
    poll_once(rig, "D6" MCRF200);
    assert_events(rig, "mcrf200 " MCRF200 ", ok");
}

static void test_damaged_mcrf200_is_no_em4100(Rig *rig)
{
    identify(rig, READ_ONLY_BANNER);
    poll_once(rig, "D6" MCRF200);
    assert_events(rig, "mcrf200 " MCRF200 ", ok");
    poll_once(rig, "D6 812A0102030405060708090A0B0C0D0E");
    assert_events(rig, "lost");
}

static void test_antenna_fault_is_believed_the_second_time(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, "E0");
    g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_NONE);
    poll_once(rig, "E4");
    g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_ANTENNA);
    poll_once(rig, NO_TAG);
    g_assert_cmpint(rig->driver->trouble, ==, RFID_TROUBLE_NONE);
    assert_events(rig, "missed, ok, missed, ok, missed, ok");
}

static void test_new_hitag_is_read_twice_in_three_exchanges_in_either_byte_order(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    poll_once(rig, UID);
    exchange(rig, "'R' 01", "D6 AA0000CA");
    exchange(rig, POLL, UID);
    assert_events(rig, "hitag-s/64 311E4572, hitag-s/64 311E4572, ok");
    poll_once(rig, UID);
    assert_events(rig, "hitag-s/64 311E4572, ok");

    poll_once(rig, "D6 348068A5");
    exchange(rig, "'R' 01", "D6 FF77AA00");
    exchange(rig, POLL, "D6 348068A5");
    assert_events(rig, "hitag1 348068A5, hitag1 348068A5, ok");
    g_assert_true(rig->driver->notes_changed);
    g_assert_cmpint(rfid_driver_byte_orders(rig->driver)->hitag_s, ==, RFID_ORDER_REVERSED);
    g_assert_cmpint(rfid_driver_byte_orders(rig->driver)->hitag1, ==, RFID_ORDER_AIR);
}

static void test_size_that_page_1_does_not_give_is_found_after_the_arrival(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    poll_once(rig, UID);
    exchange(rig, "'R' 01", "D6 CB0000AA");
    exchange(rig, "'R' 01", "D6 CB0000AA");
    exchange(rig, POLL, UID);
    assert_events(rig, "hitag-s/0 311E4572, hitag-s/0 311E4572, ok");
    poll_once(rig, UID);
    exchange(rig, "'R' 3F", "D6 00000000");
    exchange(rig, "'R' 3F", "D6 00000000");
    exchange(rig, POLL, UID);
    assert_events(rig, "hitag-s/0 311E4572, hitag-s/64 311E4572, ok");
}

static void test_tag_that_leaves_while_it_is_named_gets_no_name(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    poll_once(rig, UID);
    exchange(rig, "'R' 01", "D6 C90000AA");
    exchange(rig, POLL, NO_TAG);
    assert_events(rig, "missed, ok");
    poll_once(rig, UID);
    exchange(rig, "'R' 01", "D6 CA0000AA");
    exchange(rig, POLL, UID);
    assert_events(rig, "hitag-s/64 311E4572, hitag-s/64 311E4572, ok");
}

static void test_page_of_a_tag_that_was_swapped_in_names_neither(Rig *rig)
{
    identify(rig, HITAG1_BANNER);
    poll_once(rig, UID);
    exchange(rig, "'R' 01", "D6 FF77AA00");
    exchange(rig, POLL, "D6 348068A5");
    assert_events(rig, "ok");
    g_assert_true(rig->driver->out_of_step);
}

static void test_replies_shifted_by_a_doubled_byte_invent_no_id(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, "D6 9A9ACCC7");
    rig_time_out(rig);
    poll_once(rig, "D7 D6 9ACCC7 D7");
    assert_events(rig, "hitag2 9A9ACCC7, ok, lost");
}

static void test_replies_shifted_by_a_damaged_acknowledge_byte_invent_no_id(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, "D2");
    poll_once(rig, "D7871A99 D6 D7");
    assert_events(rig, "missed, ok, lost");
}

static void test_id_that_begins_like_an_acknowledge_byte_is_waited_on_once(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, "D6 D69ACCC7");
    assert_events(rig, "");
    rig_time_out(rig);
    poll_once(rig, "D6 D69ACCC7");
    assert_events(rig, "hitag2 D69ACCC7, ok, hitag2 D69ACCC7, ok");
}

static void test_slow_cycle_is_learned_after_a_banner_that_was_quick_by_chance(Rig *rig)
{
    for (guint cycle = 2100; cycle <= 8400; cycle *= 2) {
        rig_load(rig, "rwd-qt");
        identify(rig, HITAG2_BANNER);
        rig_submit(rig, RFID_REQUEST_SCAN);
        guint waited = rig_run_out(rig);

        rig_submit(rig, RFID_REQUEST_SCAN);
        rig_wait(rig, cycle - waited);
        rig_reply(rig, NO_TAG);
        rig_take_sent(rig);
        rig_wait(rig, cycle);
        rig_reply(rig, HITAG2_BANNER);
        rig_wait(rig, cycle);
        exchange(rig, POLL, NO_TAG);
        assert_events(rig, "lost, missed, ok");
    }
}

static void test_reader_that_falls_silent_after_a_poll_is_not_waited_for(Rig *rig)
{
    identify(rig, HITAG2_BANNER);
    poll_once(rig, NO_TAG);
    for (guint i = 0; i < 3; i++) {
        rig_submit(rig, RFID_REQUEST_SCAN);
        g_assert_cmpuint(rig_run_out(rig), ==, 1000);
    }
    assert_sent(rig, POLL "'zz'");
    assert_events(rig, "missed, ok, lost, lost, lost");
}

#define ADD(name) rig_add("/rwd-qt/scan/" #name, "rwd-qt", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(hitag2_no_tag_and_refused_tag);
    ADD(em4100_is_told_from_mcrf200_by_its_length);
    ADD(damaged_mcrf200_is_no_em4100);
    ADD(antenna_fault_is_believed_the_second_time);
    ADD(new_hitag_is_read_twice_in_three_exchanges_in_either_byte_order);
    ADD(size_that_page_1_does_not_give_is_found_after_the_arrival);
    ADD(tag_that_leaves_while_it_is_named_gets_no_name);
    ADD(page_of_a_tag_that_was_swapped_in_names_neither);
    ADD(replies_shifted_by_a_doubled_byte_invent_no_id);
    ADD(replies_shifted_by_a_damaged_acknowledge_byte_invent_no_id);
    ADD(id_that_begins_like_an_acknowledge_byte_is_waited_on_once);
    ADD(slow_cycle_is_learned_after_a_banner_that_was_quick_by_chance);
    ADD(reader_that_falls_silent_after_a_poll_is_not_waited_for);
    return g_test_run();
}
