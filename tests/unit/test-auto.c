/* How auto tells the readers apart, and that it sends none of them a write. */
#include "protocols/auto.h"
#include "tests/unit/lf1s-frames.h"
#include "tests/unit/pn532-frames.h"

#define RWD_BANNER "'b IDE MTRW H1 (SEC_COM V1.24)' 00"
#define TAGTRACER_BANNER "'MULTITAG 0.12b\r\n'"
#define RDM_FRAME "02 '3C00CE754CCB' 03"

static void await_question(Rig *rig)
{
    while (!rig->sent->len)
        rig_time_out(rig);
}

/* Stays silent until the question with this number, counted from 1, has gone out. */
static void skip_to(Rig *rig, guint question)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    for (guint i = 0; i < question; i++) {
        rig_take_sent(rig);
        await_question(rig);
    }
}

static void test_silent_port_gets_only_harmless_questions_within_5_s(Rig *rig)
{
    gint64 start = rig->now;

    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    assert_sent(rig, "");
    for (guint i = 0; i < 3; i++) {
        rig_time_out(rig);
        assert_sent(rig, i < 2 ? "'z'" : "'V'");
        g_assert_cmpint(rig->driver->flow_control, ==, i == 0);
    }
    rig_run_out(rig);
    assert_sent(rig, S_REQUEST PN_OPENING PN_ACK PN_OPENING);
    assert_events(rig, "lost");
    g_assert_cmpuint(rig->driver->baud, ==, 9600);
    g_assert_cmpint(rig->now - start, <, RFID_MS(5000));
    g_assert_cmpint(rig->driver->deadline, ==, RFID_NEVER);
}

static void test_rwd_qt_is_found_by_its_banner(Rig *rig)
{
    skip_to(rig, 1);
    exchange(rig, "'z'", RWD_BANNER);
    assert_events(rig, "is rwd-qt");
    g_assert_true(rig->driver->flow_control);
}

static void test_streaming_tagtracer_is_found(Rig *rig)
{
    skip_to(rig, 1);
    exchange(rig, "'z'", "'U8040F6365C\r\nS\r\n'");
    await_question(rig);
    exchange(rig, "'z'", "'>?'");
    await_question(rig);
    exchange(rig, "'V'", TAGTRACER_BANNER);
    exchange(rig, "'X'", TAGTRACER_BANNER);
    assert_events(rig, "is tagtracer");
}

static void test_lf1s_is_found_last(Rig *rig)
{
    skip_to(rig, 4);
    exchange(rig, S_REQUEST, FAIL);
    exchange(rig, VERSION, VERSION_REPLY);
    assert_events(rig, "is lf1s");
    g_assert_cmpstr(rig->driver->firmware, ==, "HitagS");
}

static void test_pn532_is_asked_at_its_own_rate_after_the_others(Rig *rig)
{
    skip_to(rig, 4);
    g_assert_cmpuint(rig->driver->baud, ==, 9600);
    assert_sent(rig, S_REQUEST);
    await_question(rig);
    g_assert_cmpuint(rig->driver->baud, ==, 115200);
    g_assert_false(rig->driver->flow_control);
    exchange(rig, PN_OPENING, PN_ACK PN_VERSION_REPLY);
    rig_reply(rig, PN_NORMAL_MODE_REPLY);
    rig_wait(rig, 0);
    rig_reply(rig, PN_CONFIGURED);
    rig_wait(rig, 0);
    assert_events(rig, "is pn532");
    rig_take_sent(rig);
}

static gboolean round_asks_for_pn532(Rig *rig, const char *heard)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_feed(rig, heard);
    rig_run_out(rig);
    assert_events(rig, "lost");
    return strstr(rig_take_sent(rig), PN_OPENING) != NULL;
}

static void test_rate_is_changed_only_in_the_first_silent_rounds(Rig *rig)
{
    g_assert_false(round_asks_for_pn532(rig, "31"));
    for (guint round = 2; round < 10; round++)
        g_assert_cmpint(round_asks_for_pn532(rig, ""), ==, round <= 3);
    rig->driver->settings.remembered = rfid_driver_find("pn532", NULL);
    g_assert_true(round_asks_for_pn532(rig, ""));
}

static void test_port_that_echoes_is_no_reader(Rig *rig)
{
    g_autoptr(GString) all = g_string_new(NULL);

    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    while (rig->driver->busy) {
        rig_time_out(rig);

        const char *sent = rig_take_sent(rig);
        g_string_append(all, sent);
        rig_feed(rig, sent);
    }
    g_assert_cmpstr(all->str, ==, rig_normalize("'zzV'" S_REQUEST));
    assert_events(rig, "lost");
}

static void test_read_only_reader_is_found_by_its_first_tag_at_any_time(Rig *rig)
{
    for (guint ms = 0; ms < 5000; ms += 50) {
        rig_load(rig, "auto");
        rig_submit(rig, RFID_REQUEST_IDENTIFY);
        rig_wait(rig, ms);
        rig_take_events(rig);
        rig_feed(rig, "02 '0500207B326C' 0D 0A 03");
        assert_events(rig, "is id12, em4100 0500207B32");
        g_assert_false(rig->driver->flow_control);
        rig_take_sent(rig);
    }
}

static void test_second_frame_of_the_same_read_reaches_the_new_driver(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_feed(rig, "02 0A 02 2E 00 B6 D7 B5 F2 03  02 0A 02 2E 00 B6 D7 B4 F3 03");
    assert_events(rig, "is 7941e, em4100 2E00B6D7B5, em4100 2E00B6D7B4");
}

static void test_rdm_frame_that_is_repeated_is_an_rdm6300s(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_reply(rig, RDM_FRAME);
    rig_wait(rig, 50);
    rig_reply(rig, RDM_FRAME);
    assert_events(rig, "is rdm6300, em4100 3C00CE754C, em4100 3C00CE754C");
}

static void test_lone_rdm_frame_is_an_rdm630s_until_one_is_repeated(Rig *rig)
{
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_reply(rig, RDM_FRAME);
    rig_run_out(rig);
    assert_events(rig, "is rdm630, em4100 3C00CE754C");
    rig_wait(rig, 1000);
    rig_reply(rig, RDM_FRAME);
    g_assert_cmpstr(rig->driver->klass->name, ==, "rdm630");
    rig_reply(rig, RDM_FRAME);
    g_assert_cmpstr(rig->driver->klass->name, ==, "rdm6300");
    assert_events(rig, "em4100 3C00CE754C, em4100 3C00CE754C");
}

static void load_with(Rig *rig, const RfidDriverSettings *settings)
{
    rfid_driver_free(rig->driver);
    rig->driver = rfid_driver_new(&rfid_driver_auto, settings);
}

static void remember(Rig *rig, const char *driver)
{
    load_with(rig, &(RfidDriverSettings){.remembered = rfid_driver_find(driver, NULL)});
}

static void test_remembered_read_only_reader_is_taken_if_nobody_answers(Rig *rig)
{
    remember(rig, "rdm6300");
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    assert_sent(rig, "'zzV'" S_REQUEST PN_OPENING PN_ACK PN_OPENING);
    assert_events(rig, "is rdm6300");
    rig_reply(rig, RDM_FRAME);
    assert_events(rig, "em4100 3C00CE754C");
}

static void test_remembered_reader_that_takes_commands_has_to_answer(Rig *rig)
{
    remember(rig, "lf1s");
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    assert_sent(rig, "'zzV'" S_REQUEST PN_OPENING PN_ACK PN_OPENING);
    assert_events(rig, "lost");
}

static void test_another_reader_wins_over_the_remembered_one(Rig *rig)
{
    remember(rig, "rdm6300");
    skip_to(rig, 1);
    exchange(rig, "'z'", RWD_BANNER);
    assert_events(rig, "is rwd-qt");

    remember(rig, "rdm6300");
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_feed(rig, "'3C0089B9D3DF'");
    rig_run_out(rig);
    assert_events(rig, "is em18, em4100 3C0089B9D3");
}

static void test_nothing_is_sent_at_another_baud_rate(Rig *rig)
{
    load_with(rig, &(RfidDriverSettings){.baud = 19200});
    rig_submit(rig, RFID_REQUEST_IDENTIFY);
    rig_run_out(rig);
    rig_feed(rig, RDM_FRAME);
    rig_wait(rig, 200);
    assert_events(rig, "lost, is rdm630, em4100 3C00CE754C");
    g_assert_cmpuint(rig->driver->baud, ==, 19200);
}

static void rule_out_for_station_80(Rig *rig)
{
    rfid_driver_free(rig->driver);
    rig->driver = rfid_auto_new_ruling_out(rfid_driver_find("lf1s", NULL),
                                           &(RfidDriverSettings){.station = 'P'});
}

static void test_station_is_not_named_to_an_rwd_qt(Rig *rig)
{
    rule_out_for_station_80(rig);
    skip_to(rig, 1);
    exchange(rig, "'z'", RWD_BANNER);
    rig_park(rig);
    assert_events(rig, "refused");
    g_assert_cmpstr(rig->result.other->name, ==, "rwd-qt");
}

static void test_station_is_named_once_an_lf1s_has_answered(Rig *rig)
{
    rule_out_for_station_80(rig);
    skip_to(rig, 4);
    exchange(rig, S_REQUEST, FAIL);
    rig_time_out(rig);
    exchange(rig, "AA 50 01 58 09 BB", FAIL);
    exchange(rig, "AA 50 01 51 00 BB", VERSION_REPLY);
    assert_events(rig, "is lf1s");
}

#define ADD(name) rig_add("/auto/" #name, "auto", test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(silent_port_gets_only_harmless_questions_within_5_s);
    ADD(rwd_qt_is_found_by_its_banner);
    ADD(streaming_tagtracer_is_found);
    ADD(lf1s_is_found_last);
    ADD(pn532_is_asked_at_its_own_rate_after_the_others);
    ADD(rate_is_changed_only_in_the_first_silent_rounds);
    ADD(port_that_echoes_is_no_reader);
    ADD(read_only_reader_is_found_by_its_first_tag_at_any_time);
    ADD(second_frame_of_the_same_read_reaches_the_new_driver);
    ADD(rdm_frame_that_is_repeated_is_an_rdm6300s);
    ADD(lone_rdm_frame_is_an_rdm630s_until_one_is_repeated);
    ADD(remembered_read_only_reader_is_taken_if_nobody_answers);
    ADD(remembered_reader_that_takes_commands_has_to_answer);
    ADD(another_reader_wins_over_the_remembered_one);
    ADD(nothing_is_sent_at_another_baud_rate);
    ADD(station_is_not_named_to_an_rwd_qt);
    ADD(station_is_named_once_an_lf1s_has_answered);
    return g_test_run();
}
