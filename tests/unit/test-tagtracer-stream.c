/* The TagTracer Multi driver in auto mode, and on its way in and out of it. */
#include "tests/unit/tagtracer-lines.h"

static void scan(Rig *rig, const char *reply)
{
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_reply(rig, reply);
    rig_run_out(rig);
}

static void test_each_prefix_is_a_type(Rig *rig)
{
    identify(rig);
    scan(rig, EM4X50_LINE);
    scan(rig, LINE("H311E4572"));
    assert_events(rig, "em4x50 0A1B2C3D, ok, hitag2 311E4572, ok");
}

static void test_hitag1_line_is_named_by_page_1_once(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_SCAN);
    rig_reply(rig, LINE("h21A5B473"));
    wake(rig, LINE("S"));
    exchange(rig, "'R01'", LINE("hC90000AA"));
    exchange(rig, "'R00'", LINE("h21A5B473"));
    assert_sent(rig, "'C'");
    assert_events(rig, "hitag-s/8 21A5B473, hitag-s/8 21A5B473, ok");
    scan(rig, LINE("h21A5B473"));
    assert_sent(rig, "");
    assert_events(rig, "hitag-s/8 21A5B473, ok");
}

/* Scans without a pause for this long, as the daemon does. */
static void keep_scanning(Rig *rig, guint ms)
{
    for (; ms; ms--) {
        if (!rig->driver->busy)
            rig_submit(rig, RFID_REQUEST_SCAN);
        rig_wait(rig, 1);
    }
    if (!rig->driver->busy)
        rig_submit(rig, RFID_REQUEST_SCAN);
}

static void test_type_that_slows_down_is_not_interrupted_by_a_check(Rig *rig)
{
    identify(rig);
    for (guint i = 0; i < 10; i++) {
        keep_scanning(rig, 60);
        rig_feed(rig, LINE("H311E4572"));
    }
    rig_feed(rig, LINE("H21A5B473"));
    keep_scanning(rig, 900);
    rig_feed(rig, LINE("H21A5B473"));
    rig_take_events(rig);
    keep_scanning(rig, 900);
    rig_feed(rig, LINE("H21A5B473"));
    assert_sent(rig, "");
    assert_events(rig, "hitag2 21A5B473, ok");
}

static void test_em4100_is_mirrored_back_unless_told_not_to(Rig *rig)
{
    identify(rig);
    scan(rig, LINE("U8040F6365C"));
    assert_events(rig, "em4100 01026F6C3A, ok");
    rig->driver->settings.switched_off = (RfidSwitches){{"MirrorEm4100"}};
    scan(rig, LINE("U8040F6365C"));
    assert_events(rig, "em4100 8040F6365C, ok");
}

static void test_fragments_and_noise_cost_no_whole_line(Rig *rig)
{
    g_autofree char *flood = g_strnfill(400, 'F');

    identify(rig);
    scan(rig, LINE("1B2C3D") LINE("T0A1B2C3") LINE("T0A1B2C3D4") LINE("T0A1G2C3D"));
    assert_events(rig, "missed, ok");
    rig_feed(rig, flood);
    scan(rig, "00 FE" EM4X50_LINE EM4X50_LINE);
    assert_events(rig, "em4x50 0A1B2C3D, ok, em4x50 0A1B2C3D");
}

static void test_silent_port_gets_only_what_harms_no_reader(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    rig_park(rig);
    assert_sent(rig, "'zV'");
    assert_events(rig, "lost");
}

static void test_reader_is_found_in_any_mode(Rig *rig)
{
    static const char *const replies[] = {
        LINE("S"),
        EM4X50_LINE LINE("S"), /* A line was on its way */
        LINE("T0A1BS"),        /* ...and was cut short */
        LINE("S") LINE(">?"),  /* The character is run as well */
        LINE(">?"),            /* Command mode */
        "'>?'",
    };

    for (guint i = 0; i < G_N_ELEMENTS(replies); i++) {
        rig_load(rig, "tagtracer");
        rig_submit(rig, RFID_REQUEST_IDENTIFY);
        wake(rig, replies[i]);
        exchange(rig, "'V'", BANNER);
        exchange(rig, "'X'", BANNER);
        assert_events(rig, "ok");
    }
}

static void test_reader_that_ignores_unknown_commands_is_found_in_command_mode(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_time_out(rig);
    exchange(rig, "'zV'", BANNER);
    rig_time_out(rig);
    exchange(rig, "'V'", BANNER);
    exchange(rig, "'X'", BANNER);
    assert_events(rig, "ok");
}

static void test_tag_line_before_the_s_is_no_read_reply(Rig *rig)
{
    identify(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    wake(rig, EM4X50_LINE LINE("S"));
    exchange(rig, "'R02'", LINE("T20210000"));
    assert_events(rig, "ok");
    assert_data(rig, "20210000");
}

static void test_late_read_reply_is_neither_a_page_nor_a_tag(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    rig_run_out(rig);
    assert_sent(rig, "'R02'");
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 3, .count = 1);
    wake(rig, LINE(">?"));
    exchange(rig, "'V'", LINE("T20210000") BANNER);
    exchange(rig, "'R03'", LINE("T33333333"));
    assert_events(rig, "lost, ok");
    assert_data(rig, "33333333");

    rig_reply(rig, LINE("T33333333"));
    rig_submit(rig, RFID_REQUEST_FINISH);
    get_in_step(rig);
    assert_sent(rig, "'C'");
    assert_events(rig, "ok");
}

static void test_garbled_reply_is_lost_without_the_full_wait(Rig *rig)
{
    select_em4x50(rig);
    rig_submit(rig, RFID_REQUEST_READ, .tag = EM4X50, .first = 2, .count = 1);
    exchange(rig, "'R02'", LINE("T2021000"));
    g_assert_cmpuint(rig_run_out(rig), <=, 100);
    assert_events(rig, "lost");
}

static void test_idle_reader_is_checked_every_few_seconds(Rig *rig)
{
    identify(rig);
    for (gint64 start = rig->now; !rig->sent->len; rig_take_events(rig)) {
        g_assert_cmpint(rig->now - start, <, RFID_MS(4000));
        rig_run_out(rig);
        rig_submit(rig, RFID_REQUEST_SCAN);
    }
    wake(rig, LINE("S"));
    exchange(rig, "'C'", EM4X50_LINE);
    assert_events(rig, "em4x50 0A1B2C3D, ok");
}

static void test_dead_reader_is_not_taken_for_a_tag_that_left(Rig *rig)
{
    identify(rig);
    scan(rig, EM4X50_LINE);
    rig_wait(rig, 100);
    scan(rig, EM4X50_LINE);
    for (guint i = 0; i < 3; i++)
        scan(rig, "");
    assert_sent(rig, "'zV'");
    assert_events(rig, "em4x50 0A1B2C3D, ok, em4x50 0A1B2C3D, ok, missed, ok, missed, ok, lost");
}

static void test_auto_mode_ended_by_noise_is_no_miss_and_is_restored(Rig *rig)
{
    identify(rig);
    scan(rig, LINE("S"));
    assert_events(rig, "ok");
    rig_submit(rig, RFID_REQUEST_SCAN);
    get_in_step(rig);
    exchange(rig, "'C'", EM4X50_LINE);
    assert_events(rig, "em4x50 0A1B2C3D, ok");
}

static void test_held_tag_is_never_missed_at_any_repeat_rate(Rig *rig)
{
    for (guint ms = 20; ms <= 1200; ms += 118) {
        rig_load(rig, "tagtracer");
        identify(rig);
        for (guint i = 0; i < 12; i++) {
            rig_submit(rig, RFID_REQUEST_SCAN);
            rig_wait(rig, i ? ms + i % 2 * 16 : 0);
            rig_feed(rig, EM4X50_LINE);
            assert_events(rig, "em4x50 0A1B2C3D, ok");
        }
    }
}

#define ADD(name) rig_add("/tagtracer/stream/" #name, "tagtracer", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(each_prefix_is_a_type);
    ADD(hitag1_line_is_named_by_page_1_once);
    ADD(type_that_slows_down_is_not_interrupted_by_a_check);
    ADD(em4100_is_mirrored_back_unless_told_not_to);
    ADD(fragments_and_noise_cost_no_whole_line);
    ADD(silent_port_gets_only_what_harms_no_reader);
    ADD(reader_is_found_in_any_mode);
    ADD(reader_that_ignores_unknown_commands_is_found_in_command_mode);
    ADD(tag_line_before_the_s_is_no_read_reply);
    ADD(late_read_reply_is_neither_a_page_nor_a_tag);
    ADD(garbled_reply_is_lost_without_the_full_wait);
    ADD(idle_reader_is_checked_every_few_seconds);
    ADD(dead_reader_is_not_taken_for_a_tag_that_left);
    ADD(auto_mode_ended_by_noise_is_no_miss_and_is_restored);
    ADD(held_tag_is_never_missed_at_any_repeat_rate);
    return g_test_run();
}
