/* A reader's link, with no line, reader, presence or queue. The test plays the line and an LF1S. */
#include "daemon/engine/link.h"
#include "tests/unit/lf1s-frames.h"

static RfidLineState line;
static RfidLink *the_link;
static RfidSpec *spec;
static RfidProfile *profile;
static gint64 now;

static void start(const char *driver)
{
    spec = rfid_spec_new("front", "/dev/ttyUSB0", rfid_driver_find(driver, NULL));
    profile = rfid_profile_new(spec->device, 0);
    the_link = rfid_link_new(spec, profile, &line, now);
    rfid_link_set_types(the_link, RFID_TAG_EM4100);
}

static const char *take_events(void)
{
    static const char *const names[] = {[RFID_LINK_CAME_UP] = "up",
                                        [RFID_LINK_WENT_DOWN] = "down",
                                        [RFID_LINK_RESULT] = "result",
                                        [RFID_LINK_SIGHTING] = "sighting"};
    g_autoptr(GString) text = g_string_new(NULL);
    RfidLinkEvent event;

    while (rfid_link_next_event(the_link, now, &event))
        g_string_append_printf(text, "%s ", names[event.kind]);
    return g_intern_string(g_strchomp(text->str));
}

#define assert_link_events(expected) g_assert_cmpstr(take_events(), ==, expected)

static void send_output(void)
{
    g_byte_array_set_size(rfid_link_driver(the_link)->output, 0);
}

static void reply(const char *text)
{
    g_autoptr(GByteArray) bytes = rig_bytes(text);

    send_output();
    rfid_link_receive(the_link, now, bytes->data, bytes->len);
}

static void stay_silent(void)
{
    while (rfid_link_driver(the_link)->busy) {
        send_output();
        now = rfid_link_deadline(the_link);
        rfid_link_tick(the_link, now);
    }
}

static void retry_and_connect(void)
{
    now = MAX(now, rfid_link_retry_at(the_link));
    g_assert_true(rfid_link_retry(the_link, now));
    g_assert_true(rfid_link_wants_port(the_link));
    line.is_open = TRUE;
    rfid_link_connect(the_link, now);
}

static void bring_up(void)
{
    retry_and_connect();
    reply(FAIL);
    reply(VERSION_REPLY);
    assert_link_events("up");
}

static void scan(void)
{
    rfid_link_submit(the_link, now, &(RfidRequest){.kind = RFID_REQUEST_SCAN});
}

static const char *fault_code(void)
{
    const char *message;

    return rfid_link_fault(the_link, &message);
}

static void test_reader_is_identified_before_it_is_up(void)
{
    start("lf1s");
    g_assert_true(rfid_link_is_closed(the_link));
    bring_up();
    g_assert_true(rfid_link_is_up(the_link));
    scan();
    reply(EM4100_REPLY);
    assert_link_events("sighting sighting result");
}

static void test_three_silences_are_a_fault_that_ends_with_the_next_answer(void)
{
    start("lf1s");
    bring_up();
    for (guint i = 1; i <= 3; i++) {
        scan();
        stay_silent();
        assert_link_events(i < 3 ? "result" : "down");
    }
    g_assert_cmpstr(fault_code(), ==, "no-answer");
    bring_up();
    g_assert_null(fault_code());
}

static void test_port_that_does_not_open_is_tried_less_often_after_a_minute(void)
{
    gint64 start_time = now;

    start("lf1s");
    while (now - start_time < RFID_MS(70000)) {
        g_assert_true(rfid_link_retry(the_link, now));
        rfid_link_fail(the_link, now, "busy", "In use.");
        assert_link_events("down");
        g_assert_false(rfid_link_retry(the_link, now));
        g_assert_cmpint(rfid_link_retry_at(the_link) - now, ==,
                        RFID_MS(now - start_time < RFID_MS(60000) ? 1000 : 5000));
        now = rfid_link_retry_at(the_link);
    }
}

static void test_time_that_the_port_is_busy_causes_no_timeout(void)
{
    start("lf1s");
    bring_up();
    scan();

    gint64 deadline = rfid_link_deadline(the_link);
    line.is_busy = TRUE;
    now += RFID_MS(4000);
    rfid_link_tick(the_link, now);
    line.is_busy = FALSE;
    line.busy_total = RFID_MS(4000);
    g_assert_cmpint(rfid_link_deadline(the_link), ==, deadline + RFID_MS(4000));
    reply(EM4100_REPLY);

    RfidLinkEvent event;
    g_assert_true(rfid_link_next_event(the_link, now, &event));
    g_assert_cmpint(event.driver.kind, ==, RFID_EVENT_SEEN);
    g_assert_cmpint(event.driver.time, ==, now);
}

static void test_loss_on_a_shared_line_is_reported_once(void)
{
    start("lf1s");
    bring_up();
    line.reader_count = 2;
    scan();
    stay_silent();
    assert_link_events("result");
    g_assert_true(rfid_link_take_lost_step(the_link));
    g_assert_false(rfid_link_take_lost_step(the_link));
}

static void test_reader_that_needs_flow_control_is_not_used_without_it(void)
{
    start("rwd-qt");
    retry_and_connect();
    assert_link_events("");
    line.no_flow_control = "The adapter cannot.";
    assert_link_events("down");
    g_assert_null(rfid_link_driver(the_link));
}

static void test_closing_leaves_the_bytes_that_restore_the_reader(void)
{
    g_autoptr(GByteArray) output = g_byte_array_new();

    start("lf1s");
    bring_up();
    rfid_link_submit(the_link, now, &(RfidRequest){.kind = RFID_REQUEST_FIELD, .on = FALSE});
    reply(S_DONE);
    rfid_link_close(the_link);
    g_assert_true(rfid_link_is_closed(the_link));
    rfid_link_take_last_output(the_link, output);
    rfid_link_take_last_output(the_link, output);
    g_assert_cmpstr(rig_hex(output->data, output->len), ==, rig_normalize(ANTENNA_ON));
}

static void run(gconstpointer test)
{
    line = (RfidLineState){.reader_count = 1};
    now = RFID_MS(100000);
    ((GTestFunc)test)();
    rfid_link_free(the_link);
    rfid_profile_free(profile);
    rfid_spec_free(spec);
}

#define ADD(name) g_test_add_data_func("/link/" #name, test_##name, run)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD(reader_is_identified_before_it_is_up);
    ADD(three_silences_are_a_fault_that_ends_with_the_next_answer);
    ADD(port_that_does_not_open_is_tried_less_often_after_a_minute);
    ADD(time_that_the_port_is_busy_causes_no_timeout);
    ADD(loss_on_a_shared_line_is_reported_once);
    ADD(reader_that_needs_flow_control_is_not_used_without_it);
    ADD(closing_leaves_the_bytes_that_restore_the_reader);
    return g_test_run();
}
