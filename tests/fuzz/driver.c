/*
 * Fuzzes the driver that the program is named after. The input is a script of requests, bytes from
 * the port and lapses of time. Whatever it holds, each request ends once, no write is sent that was
 * not asked for or sent twice, and what reaches the host is well-formed.
 */
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"
#include "protocols/rwd-qt/rwd-qt.h"
#include "protocols/tags/hitag-s.h"
#include "protocols/tags/type2-models.h"
#include "tests/fuzz/phrases.h"
#include "tests/fuzz/target.h"

/* A reader that has fallen silent holds up no request for longer. */
#define LONGEST_SILENCE RFID_MS(120000)

typedef struct {
    const guint8 *script;
    gsize left;
    RfidDriver *driver;
    gint64 now;
    gboolean asked;
    gboolean identified;
    guint writes_allowed;
} Run;

static guint8 take(Run *run)
{
    if (!run->left)
        return 0;
    run->left--;
    return *run->script++;
}

/* Whether the output changes a tag or an EEPROM. Before the proof, any reader may get it. */
static gboolean is_write(const Run *run, const GByteArray *output)
{
    const char *name = run->driver->klass->name;

    if (output->data[0] == 0x00)
        return memmem(output->data, output->len, "\xD4\x40\x01\xA2", 4) != NULL;
    if (output->data[0] == 0xAA)
        return output->data[3] && strchr("\x5B\x60\x77\x78", output->data[3]);
    return strchr(g_str_equal(name, "tagtracer") && run->identified ? "W" : "PvFWw",
                  output->data[0]) != NULL;
}

static void check_output(Run *run)
{
    GByteArray *output = run->driver->output;

    g_assert_cmpuint(output->len, <=, 32);
    if (output->len && is_write(run, output))
        g_assert_cmpuint(run->writes_allowed--, >, 0);
    g_byte_array_set_size(output, 0);
}

static void check_event(Run *run, const RfidEvent *event)
{
    RfidDriver *driver = run->driver;

    g_assert_cmpint(event->time, <=, run->now);
    g_assert_cmpuint(event->channel, <, MAX(driver->klass->channels, 1));
    if (event->kind == RFID_EVENT_SEEN) {
        g_assert_cmpuint(event->tag.type & ~driver->klass->types, ==, 0);
        g_assert_cmpuint(event->tag.page_count, <=, RFID_MAX_PAGES);
    } else if (event->kind == RFID_EVENT_DONE) {
        g_assert_true(run->asked);
        run->asked = FALSE;
        run->writes_allowed = 0;
        run->identified |= event->result.outcome == RFID_OK;
    } else if (event->kind == RFID_EVENT_BECOME) {
        run->driver = rfid_driver_take_successor(driver);
        rfid_driver_free(driver);
        run->asked = FALSE;
        run->identified = TRUE;
    }
}

static void check(Run *run)
{
    RfidEvent event;

    check_output(run);
    while (rfid_driver_next_event(run->driver, &event))
        check_event(run, &event);
    g_assert_cmpint(run->driver->busy, ==, run->asked);
    g_assert_true(!run->asked || run->driver->deadline != RFID_NEVER);
    g_assert_true(run->asked || !rfid_driver_last_byte(run->driver));
    g_assert_true(g_str_is_ascii(run->driver->firmware));
}

static gboolean can_be_asked(const RfidDriverClass *klass, const RfidRequest *request)
{
    static const guint needs[] = {
        [RFID_REQUEST_SELECT] = RFID_CAN_READ,
        [RFID_REQUEST_LOGIN] = RFID_CAN_LOGIN,
        [RFID_REQUEST_READ] = RFID_CAN_READ,
        [RFID_REQUEST_WRITE] = RFID_CAN_WRITE,
        [RFID_REQUEST_HALT] = RFID_CAN_HALT,
        [RFID_REQUEST_BEEP] = RFID_CAN_BEEP,
        [RFID_REQUEST_FLASH] = RFID_CAN_LED,
        [RFID_REQUEST_RESET] = RFID_CAN_RESET,
        [RWD_REQUEST_SET_FAMILY] = RFID_CAN_CONFIGURE,
        [RWD_REQUEST_WRITE_EEPROM] = RFID_CAN_CONFIGURE,
        [RWD_REQUEST_FACTORY_RESET] = RFID_CAN_FACTORY_RESET,
    };

    return !(needs[request->kind] & ~klass->capabilities) && request->tag.type & klass->types;
}

static void submit(Run *run)
{
    static const guint8 id[RFID_MAX_ID_SIZE] = {0x31, 0x1E, 0x45, 0x72};
    const guint writing = 1 << RFID_REQUEST_WRITE | 1 << RWD_REQUEST_SET_FAMILY |
                          1 << RWD_REQUEST_WRITE_EEPROM | 1 << RWD_REQUEST_FACTORY_RESET;
    const RfidDriverClass *klass = run->driver->klass;
    guint8 what = take(run);
    guint8 where = take(run);
    RfidRequest request = {.kind = what % (RWD_REQUEST_FACTORY_RESET + 1),
                           .tag = rfid_tag_make(1 << what / 16 % 7, id),
                           .first = where % RFID_HITAG_PAGES,
                           .count = 1 + where / RFID_HITAG_PAGES,
                           .data = {what, where},
                           .has_old = what & 1,
                           .old = {what, where ^ 2},
                           .on = where & 1};

    if (klass->types & RFID_TAG_NTAG) {
        request.tag =
            rfid_tag_make_sized(RFID_TAG_NTAG, (const guint8 *)"\x04\x41\x6D\x41\x2B\x02\x89", 7);
        rfid_type2_set_model(&request.tag, what / 16 % RFID_TYPE2_MODEL_COUNT);
    }
    if (!run->identified)
        request = (RfidRequest){RFID_REQUEST_IDENTIFY, .patient = where & 1, .vouched = where & 2};
    else if (request.kind == RFID_REQUEST_IDENTIFY || !can_be_asked(klass, &request))
        request.kind = RFID_REQUEST_SCAN;
    if (request.kind == RFID_REQUEST_BEEP)
        request.count *= 100;
    else
        request.count = rfid_driver_span(klass, &request.tag, request.first, request.count,
                                         request.kind == RFID_REQUEST_WRITE);
    run->asked = TRUE;
    run->writes_allowed = writing >> request.kind & 1;
    rfid_driver_submit(run->driver, run->now, &request);
    check(run);
}

static void feed(Run *run, const guint8 *bytes, gsize len)
{
    rfid_driver_feed(run->driver, run->now, bytes, len);
    check(run);
}

static void pass_time(Run *run, gint64 until)
{
    run->now = MAX(run->now, until);
    rfid_driver_tick(run->driver, run->now);
    check(run);
}

static void step(Run *run)
{
    guint8 code = take(run);
    guint amount = code / 8;
    const GByteArray *phrase = NULL;

    if (code % 8 == 0) {
        gsize len = MIN(amount + 1, run->left);

        feed(run, run->script, len);
        run->script += len;
        run->left -= len;
    } else if (code % 8 == 1) {
        pass_time(run, run->now + RFID_MS(amount * amount));
    } else if (code % 8 == 2 && run->driver->deadline != RFID_NEVER) {
        pass_time(run, run->driver->deadline);
    } else if (!run->asked && code % 8 != 3) {
        submit(run);
    } else if ((phrase = fuzz_phrase(fuzz_target_name(), take(run)))) {
        feed(run, phrase->data, phrase->len);
    }
}

static RfidDriver *make_driver(Run *run)
{
    const RfidDriverClass *klass = rfid_driver_find(fuzz_target_name(), NULL);
    guint8 flags = take(run);
    RfidDriverSettings settings = {.types = ~take(run),
                                   .station = flags & 1 ? take(run) : 0,
                                   .other_stations = {[2] = TRUE},
                                   .shared_line = flags & 2,
                                   .switched_off = {{flags & 4 ? NULL : "MirrorEm4100"}}};

    if (flags & 8)
        settings.remembered = rfid_driver_find(flags & 16 ? "rdm6300" : "em18", NULL);
    if (klass == &rfid_driver_auto && settings.station)
        return rfid_auto_new_ruling_out(rfid_driver_find("lf1s", NULL), &settings);
    return rfid_driver_new(klass, &settings);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    Run run = {.script = data, .left = size, .now = RFID_MS(100000)};

    run.driver = make_driver(&run);
    submit(&run);
    while (run.left)
        step(&run);

    if (size % 2) {
        for (gint64 limit = run.now + LONGEST_SILENCE; run.asked;) {
            g_assert_cmpint(run.driver->deadline, <, limit);
            pass_time(&run, run.driver->deadline);
        }
    }
    run.writes_allowed = 0;
    rfid_driver_park(run.driver);
    check_output(&run);
    rfid_driver_free(run.driver);
    return 0;
}
