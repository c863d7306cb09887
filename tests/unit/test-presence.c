/* Presence: one arrival and one removal for each presentation of a tag. */
#include "daemon/engine/presence.h"
#include "tests/unit/rig.h"

static RfidPresence presence;
static gint64 now;
static char events[256];

static void note(const char *what, const RfidTag *tag)
{
    g_autofree char *event =
        g_strdup_printf("%s%c %s", *events ? ", " : "", tag->type ? tag->id[0] : '?', what);

    g_strlcat(events, event, sizeof events);
}

static void on_arrived(gpointer data, const RfidTag *tag, gboolean initial, gint64 time)
{
    g_assert_cmpint(time, ==, now);
    note(initial ? "was there" : "came", tag);
}

static void on_resized(gpointer data, const RfidTag *tag)
{
    note("resized", tag);
}

static void on_left(gpointer data, const RfidTag *tag, const char *reason)
{
    note(reason, tag);
}

static void pass(guint ms)
{
    now += RFID_MS(ms);
    if (now >= rfid_presence_deadline(&presence))
        rfid_presence_tick(&presence, now);
}

static RfidTag tag_named(char letter)
{
    return letter == '?' ? (RfidTag){0} : (RfidTag){RFID_TAG_EM4100, .id = {letter}};
}

/* One scan every ms for each character: a letter is a tag, "?" a withheld one, and "." a miss. */
static const char *play(const char *scans, guint ms)
{
    for (; *scans; scans++) {
        RfidTag tag = tag_named(*scans);

        pass(ms);
        if (*scans == '.')
            rfid_presence_missed(&presence, 0, now);
        else
            rfid_presence_seen(&presence, 0, &tag, now);
        for (guint channel = 1; channel < presence.klass->channels; channel++)
            rfid_presence_missed(&presence, channel, now);
        pass(0);
    }

    const char *happened = g_intern_string(events);
    *events = '\0';
    return happened;
}

#define assert_play(scans, ms, happened) g_assert_cmpstr(play(scans, ms), ==, happened)

static void open_reader(const char *driver)
{
    static const RfidPresenceListener listener = {on_arrived, on_resized, on_left};

    now = RFID_MS(100000);
    presence =
        (RfidPresence){&listener, .klass = rfid_driver_find(driver, NULL), .removal = RFID_MS(300)};
    rfid_presence_distrust(&presence, now);
}

static void open_with_empty_field(const char *driver)
{
    open_reader(driver);
    assert_play("...", 200, "");
    g_assert_true(rfid_presence_is_idle(&presence));
}

static void test_card_held_for_4_s_comes_and_leaves_once(void)
{
    g_autofree char *held = g_strnfill(4000 / 65, 'A');

    open_with_empty_field("rdm6300");
    assert_play(held, 65, "A came");
    assert_play("...", 99, "");
    assert_play(".", 3, "A left");
    assert_play("........", 500, "");
    g_assert_cmpint(rfid_presence_deadline(&presence), ==, RFID_NEVER);
}

static void test_card_that_returns_comes_again(void)
{
    open_with_empty_field("lf1s");
    assert_play("A....A", 500, "A came, A left, A came");
}

static void test_three_quick_misses_remove_nothing(void)
{
    open_with_empty_field("lf1s");
    assert_play("A...A...A", 50, "A came");
}

static void test_slow_reader_gets_its_three_chances(void)
{
    open_with_empty_field("rwd-qt");
    assert_play("AA..A..", 8000, "A came");
    assert_play(".", 8000, "A left");
}

static void test_lone_read_counts_only_with_a_checksum_that_can_be_trusted(void)
{
    static const char *const doubted[] = {"tagtracer", "rwd-qt", "parallax", "rdm6300"};

    for (guint i = 0; i < G_N_ELEMENTS(doubted); i++) {
        open_with_empty_field(doubted[i]);
        assert_play("A.A.BAB", 200, "");
        g_assert_true(rfid_presence_is_in_doubt(&presence));
        assert_play("B", 200, "B came");
        g_assert_false(rfid_presence_is_in_doubt(&presence));
    }
}

static void test_configured_confirm_overrides_the_drivers(void)
{
    open_with_empty_field("lf1s");
    presence.confirm = 3;
    assert_play("AA.AA", 50, "");
    assert_play("A", 50, "A came");
}

static void test_it_takes_one_read_more_to_displace_a_tag(void)
{
    open_with_empty_field("tagtracer");
    assert_play("AABBABB", 50, "A came");
    assert_play("B", 50, "A replaced, B came");

    open_with_empty_field("lf1s");
    assert_play("AB", 50, "A came, A replaced, B came");
}

static void test_tag_is_initial_until_the_field_was_seen_empty(void)
{
    open_reader("lf1s");
    assert_play("...", 10, "");
    g_assert_false(rfid_presence_has_verdict(&presence));
    assert_play("AB", 50, "A was there, A replaced, B was there");
    g_assert_true(rfid_presence_has_verdict(&presence));
    assert_play("...A", 100, "B left, A came");

    assert_play("...", 100, "A left");
    rfid_presence_distrust(&presence, now);
    assert_play("A", 1000, "A was there");
}

static void test_read_before_a_stall_confirms_none_after_it(void)
{
    open_with_empty_field("rdm6300");
    assert_play("A", 65, "");
    rfid_presence_distrust(&presence, now);
    assert_play("A", 65, "");
    assert_play("A", 65, "A was there");
}

static void test_time_spent_on_commands_is_not_time_unseen(void)
{
    open_with_empty_field("lf1s");
    assert_play("A", 50, "A came");
    pass(5000);
    rfid_presence_excuse(&presence, now - RFID_MS(5000), now);
    assert_play(".....", 50, "");
    assert_play(".", 50, "A left");
}

static void open_read_only(const char *driver)
{
    open_reader(driver);
    presence.removal = 0;
    assert_play("...", 800, "");
    g_assert_true(rfid_presence_is_idle(&presence));
}

static void test_id_repeated_within_half_a_second_is_one_tag_on_every_read_only_driver(void)
{
    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++) {
        if (!(*klass)->is_read_only)
            continue;
        open_read_only((*klass)->name);
        assert_play("AA", 65, "A came");
        assert_play("....A....A....A", 100, "");
        rfid_presence_left(&presence, 0);
        assert_play("......", 100, (*klass)->capabilities ? "A left" : "A expired");
        assert_play("AA", 65, "A came");
    }
}

static void test_later_announcement_is_a_new_tag_however_long_the_old_one_stays(void)
{
    open_read_only("id12");
    presence.removal = RFID_MS(60000);
    assert_play("AA", 600, "A came, A replaced, A came");
}

static void test_short_removal_makes_no_new_tag_of_a_repeat(void)
{
    open_read_only("id12");
    presence.removal = RFID_MS(100);
    assert_play("A.A.A.", 200, "A came, A expired");
    rfid_presence_distrust(&presence, now);
    assert_play("A", 200, "A was there");
}

static void test_long_removal_makes_one_tag_of_slow_repeats(void)
{
    open_read_only("rf125");
    assert_play("AA", 2000, "A came, A expired, A came");
    presence.removal = RFID_MS(2500);
    assert_play("AAA", 2000, "");
}

static void test_repeated_announcement_is_initial_until_the_reader_has_been_silent(void)
{
    open_reader("rdm630");
    assert_play("AAAAAAAAAAAAAAAAAAAA", 65, "A was there");
    assert_play("A", 600, "A expired, A came");

    open_reader("rf125");
    assert_play("AA", 2000, "A was there, A expired, A was there");
    assert_play("A", 2300, "A expired, A came");
}

static void test_slow_repeats_of_a_tag_found_after_a_reopen_stay_initial(void)
{
    open_read_only("rf125");
    rfid_presence_distrust_until(&presence, now + RFID_SLOW_REPEAT);
    assert_play("AA", 2000, "A was there, A expired, A was there");
}

static void test_tag_stays_until_the_reader_announces_its_removal(void)
{
    open_read_only("ironlogic");
    assert_play("A......", 5000, "A came");
    rfid_presence_left(&presence, 0);
    assert_play(".", 1, "A left");
    /* The line for a removal may be lost. */
    assert_play("A.A", 1000, "A came, A replaced, A came");
}

static void test_withheld_tag_is_one_presentation(void)
{
    open_with_empty_field("rwd-qt");
    assert_play("??????...", 262, "? came, ? left");
}

static void test_tags_on_two_channels_do_not_displace_each_other(void)
{
    const RfidTag em4100 = tag_named('A');
    RfidTag hitag = {RFID_TAG_HITAG_S, .id = {'B'}};

    open_with_empty_field("lf1s");
    for (guint i = 0; i < 20; i++) {
        pass(50);
        hitag.page_count = i < 10 ? 0 : 64;
        rfid_presence_seen(&presence, 0, &em4100, now);
        rfid_presence_seen(&presence, 1, &hitag, now);
    }
    rfid_presence_drop(&presence, RFID_TAG_HITAG_S, "halted");
    assert_play("A", 50, "A came, B came, B resized, B halted");
}

#define ADD(name) g_test_add_func("/presence/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(card_held_for_4_s_comes_and_leaves_once);
    ADD(card_that_returns_comes_again);
    ADD(three_quick_misses_remove_nothing);
    ADD(slow_reader_gets_its_three_chances);
    ADD(lone_read_counts_only_with_a_checksum_that_can_be_trusted);
    ADD(configured_confirm_overrides_the_drivers);
    ADD(it_takes_one_read_more_to_displace_a_tag);
    ADD(tag_is_initial_until_the_field_was_seen_empty);
    ADD(read_before_a_stall_confirms_none_after_it);
    ADD(time_spent_on_commands_is_not_time_unseen);
    ADD(id_repeated_within_half_a_second_is_one_tag_on_every_read_only_driver);
    ADD(later_announcement_is_a_new_tag_however_long_the_old_one_stays);
    ADD(short_removal_makes_no_new_tag_of_a_repeat);
    ADD(long_removal_makes_one_tag_of_slow_repeats);
    ADD(repeated_announcement_is_initial_until_the_reader_has_been_silent);
    ADD(slow_repeats_of_a_tag_found_after_a_reopen_stay_initial);
    ADD(tag_stays_until_the_reader_announces_its_removal);
    ADD(withheld_tag_is_one_presentation);
    ADD(tags_on_two_channels_do_not_displace_each_other);
    return g_test_run();
}
