/* A driver on a virtual clock, with the test in the reader's place. */
#include "tests/unit/rig.h"

#include "common/hex.h"

/* As long as an FTDI bridge holds bytes back. */
#define BRIDGE_GAP_MS 16

typedef struct {
    const char *driver;
    void (*test)(Rig *rig);
} Case;

GByteArray *rig_bytes(const char *bytes)
{
    GByteArray *array = g_byte_array_new();
    gboolean quoted = FALSE;

    for (const char *at = bytes; *at; at++) {
        guint8 byte = *at;

        if (byte == '\'') {
            quoted = !quoted;
        } else if (quoted || byte != ' ') {
            g_assert_true(quoted || rfid_hex_decode(at++, &byte, 1));
            g_byte_array_append(array, &byte, 1);
        }
    }
    return array;
}

const char *rig_hex(const guint8 *bytes, gsize len)
{
    g_autofree char *hex = rfid_hex_format(bytes, len);

    return g_intern_string(hex);
}

const char *rig_normalize(const char *bytes)
{
    g_autoptr(GByteArray) array = rig_bytes(bytes);

    return rig_hex(array->data, array->len);
}

RfidTag rig_tag(const char *type, const char *id)
{
    g_autoptr(GByteArray) bytes = rig_bytes(id);

    return rfid_tag_make(rfid_tag_type_from_name(type), bytes->data);
}

static void note_tag(Rig *rig, const RfidTag *tag)
{
    if (!tag->type) {
        g_string_append(rig->events, "withheld");
        return;
    }

    g_autofree char *id = rfid_tag_format_id(tag);
    g_string_append(rig->events, rfid_tag_type_name(tag->type));
    if (tag->type & (RFID_TAG_HITAG_S | RFID_TAG_NTAG))
        g_string_append_printf(rig->events, "/%u", tag->page_count);
    g_string_append_printf(rig->events, " %s", id);
}

static void note_event(Rig *rig, const RfidEvent *event)
{
    static const char *const outcomes[] = {"ok", "refused", "other tag", "lost"};

    if (rig->events->len)
        g_string_append(rig->events, ", ");
    if (event->kind == RFID_EVENT_SEEN) {
        note_tag(rig, &event->tag);
    } else if (event->kind == RFID_EVENT_MISSED) {
        g_string_append(rig->events, "missed");
    } else if (event->kind == RFID_EVENT_LEFT) {
        g_string_append(rig->events, "left");
    } else if (event->kind == RFID_EVENT_DONE) {
        g_string_append(rig->events, outcomes[event->result.outcome]);
        rig->result = event->result;
    } else {
        RfidDriver *successor = rfid_driver_take_successor(rig->driver);

        rfid_driver_free(rig->driver);
        rig->driver = successor;
        g_string_append_printf(rig->events, "is %s", successor->klass->name);
    }
}

static void collect(Rig *rig)
{
    GByteArray *output = rig->driver->output;
    RfidEvent event;

    g_byte_array_append(rig->sent, output->data, output->len);
    g_byte_array_set_size(output, 0);
    while (rfid_driver_next_event(rig->driver, &event))
        note_event(rig, &event);
}

void rig_load(Rig *rig, const char *driver)
{
    const RfidDriverClass *klass = rfid_driver_find(driver, NULL);
    const RfidDriverSettings settings = {.types = G_MAXUINT};

    rfid_driver_free(rig->driver);
    rig->driver = rfid_driver_new(klass, &settings);
    g_byte_array_set_size(rig->sent, 0);
    g_string_truncate(rig->events, 0);
}

static void run_case(gconstpointer data)
{
    const Case *test_case = data;
    gsize longest = 0;

    for (gsize split = 0; split <= longest; split++) {
        Rig rig = {.now = RFID_MS(100000),
                   .sent = g_byte_array_new(),
                   .events = g_string_new(NULL),
                   .split = split};

        rig_load(&rig, test_case->driver);
        test_case->test(&rig);
        /* What a test does not mention must not have happened. */
        assert_sent(&rig, "");
        assert_events(&rig, "");
        longest = rig.longest;
        rfid_driver_free(rig.driver);
        g_byte_array_unref(rig.sent);
        g_string_free(rig.events, TRUE);
    }
}

void rig_add(const char *path, const char *driver, void (*test)(Rig *rig))
{
    g_test_add_data_func_full(path, g_memdup2(&(Case){driver, test}, sizeof(Case)), run_case,
                              g_free);
}

void rig_submit_request(Rig *rig, const RfidRequest *request)
{
    rfid_driver_submit(rig->driver, rig->now, request);
    collect(rig);
}

static void feed(Rig *rig, const guint8 *bytes, gsize len)
{
    rfid_driver_feed(rig->driver, rig->now, bytes, len);
    collect(rig);
}

void rig_feed(Rig *rig, const char *bytes)
{
    g_autoptr(GByteArray) array = rig_bytes(bytes);

    feed(rig, array->data, array->len);
}

void rig_reply(Rig *rig, const char *bytes)
{
    g_autoptr(GByteArray) array = rig_bytes(bytes);

    rig->longest = MAX(rig->longest, array->len);
    for (gsize at = 0; at < array->len;) {
        gsize len = !rig->split ? 1 : at ? array->len - at : MIN(rig->split, array->len);

        rig_wait(rig, rig->split && at ? BRIDGE_GAP_MS : 1);
        feed(rig, array->data + at, len);
        at += len;
    }
}

guint rig_time_out(Rig *rig)
{
    gint64 start = rig->now;

    g_assert_cmpint(rig->driver->deadline, !=, RFID_NEVER);
    rig->now = MAX(rig->now, rig->driver->deadline);
    rfid_driver_tick(rig->driver, rig->now);
    collect(rig);
    return (rig->now - start) / 1000;
}

guint rig_run_out(Rig *rig)
{
    guint ms = 0;

    while (rig->driver->busy)
        ms += rig_time_out(rig);
    return ms;
}

void rig_wait(Rig *rig, guint ms)
{
    gint64 end = rig->now + RFID_MS(ms);

    while (rig->driver->deadline <= end)
        rig_time_out(rig);
    rig->now = end;
}

void rig_park(Rig *rig)
{
    rfid_driver_park(rig->driver);
    collect(rig);
}

const char *rig_take_sent(Rig *rig)
{
    const char *hex = rig_hex(rig->sent->data, rig->sent->len);

    g_byte_array_set_size(rig->sent, 0);
    return hex;
}

const char *rig_take_events(Rig *rig)
{
    const char *events = g_intern_string(rig->events->str);

    g_string_truncate(rig->events, 0);
    return events;
}
