/*
 * Plays every format to every read-only driver and to auto: whole, back to back, after stray bytes,
 * and cut and split at every offset. No driver may report an ID that was not sent.
 */
#include "protocols/auto.h"
#include "tests/unit/rig.h"

#define BRIDGE_MS 16
#define PAUSE_MS 60
#define TAP_MS 1000

typedef struct {
    const char *owners; /* The drivers that must read it, each between spaces */
    const char *bytes;
    const char *id;     /* NULL if no driver may read it */
    const char *guests; /* The drivers for which it is also a valid frame */
} Sample;

#define RDM " rdm6300 rdm630 auto "

static const Sample samples[] = {
    {RDM, "02 '3C00CE754CCB' 03", "3C00CE754C", ""},
    {" id12 auto ", "02 '0500207B326C' 0D 0A 03", "0500207B32", ""},
    {" parallax text ", "0A '3501D5CBEE' 0D", "3501D5CBEE", ""},
    {" 7941e auto ", "02 0A 02 2E 00 B6 D7 B5 F2 03", "2E00B6D7B5", ""},
    {" em18 auto ", "'4500C5D1E9B8'", "4500C5D1E9", ""},
    {" em18 auto ", "'3C0089B9D3DF'", "3C0089B9D3", ""},
    {" rf125 auto ", "02 '0114AE3BBC' 3C 03", "0114AE3BBC", ""},
    {" rf125 auto ", "02 '27009DA6CE' D2 03", "27009DA6CE", ""},
    {" text ", "0D 0A '-020047C8C3' 0D 0A '>'", "020047C8C3", ""},
    {" text ", "02 '50008C0891' 0D 0A 03", "50008C0891", ""},
    {" text ", "'080091748B' 20", "080091748B", ""},
    {" text ", "'999_000000001008' 0D", "F9C0000003F0", ""},
    {" ironlogic auto ", "'Em-Marine[1700] 009,22847' 0D 0A", "170009593F", ""},
    {" wl134 auto ", "02 '171A9253A34830010000000000' 07 F8 03", "E13A3529A171", ""},
    {"", "00 2E D4 7F", NULL, ""},
    {"", "00 91 6F 0B F5", NULL, ""},
    {"", "02 09 01 2E 00 B6 D7 47 03", NULL, ""},
    {"", "BF AE D9 4D 7D 8F 75 75 E5 EB F9 00", NULL, ""},
    {"", "'U8040F6365C' 0D 0A", NULL, ""},
    {"", "AA 00 06 00 01 0F C3 4E 30 B5 BB", NULL, ""},

    /* Made so that a part of the frame is valid in another format. */
    {" rf125 auto ", "02 '0100000040' 'A' 03", "0100000040", ""},
    {" rf125 auto ", "02 '0100000002' 03 03", "0100000002", " text "},
    {" rf125 auto ", "02 '010000000C' 0D 03", "010000000C", " text "},
    {" text ", "'999_000000001010' 0D", "F9C0000003F2", ""},
    {" text ", "'0009177233' 0D 0A", "0009177233", " parallax "},
    {" em18 auto ", "'111111111111'", "1111111111", ""},
    {" wl134 auto ", "02 '10000000001000000000000000' 00 FF 07", "004000000001", ""},
    {" wl134 auto ", "02 '94000000000000000000000000' 0D F2 03", "000000000049", ""},
    {" wl134 auto ", "02 '12120000000000000000003434' 00 FF 03", "000000002121", ""},
};

/* One driver that listens to one sample. */
typedef struct {
    const RfidDriverClass *klass;
    const Sample *sample;
    const GByteArray *frame;
    gboolean is_owner, is_guest;
    RfidDriver *driver;
    gint64 now;
    guint tags;
    const char *situation;
} Play;

static void take_events(Play *play)
{
    RfidEvent event;

    g_byte_array_set_size(play->driver->output, 0);
    while (rfid_driver_next_event(play->driver, &event)) {
        if (event.kind == RFID_EVENT_BECOME) {
            RfidDriver *successor = rfid_driver_take_successor(play->driver);

            rfid_driver_free(play->driver);
            play->driver = successor;
        } else if (event.kind == RFID_EVENT_SEEN) {
            g_autofree char *id = rfid_tag_format_id(&event.tag);

            if (g_strcmp0(id, play->sample->id) != 0 || !(play->is_owner || play->is_guest))
                g_error("%s reads %s from %s, %s", play->klass->name, id, play->sample->bytes,
                        play->situation);
            play->tags++;
        }
    }
}

static void pass(Play *play, guint ms)
{
    gint64 end = play->now + RFID_MS(ms);

    while (play->driver->deadline <= end) {
        rfid_driver_tick(play->driver, play->driver->deadline);
        take_events(play);
    }
    play->now = end;
}

static void feed(Play *play, const guint8 *bytes, gsize len)
{
    rfid_driver_feed(play->driver, play->now, bytes, len);
    take_events(play);
}

static void feed_part(Play *play, gsize from, gsize to)
{
    feed(play, play->frame->data + from, to - from);
}

static void feed_frame(Play *play)
{
    feed_part(play, 0, play->frame->len);
}

static void open_port(Play *play, const char *situation, guint silence_ms)
{
    play->driver = rfid_driver_new(play->klass, &(RfidDriverSettings){0});
    play->situation = situation;
    play->tags = 0;
    rfid_driver_submit(play->driver, play->now, &(RfidRequest){.kind = RFID_REQUEST_IDENTIFY});
    take_events(play);
    pass(play, silence_ms);
}

/* The format's own drivers must have read from least to most tags. */
static void close_port(Play *play, guint least, guint most)
{
    pass(play, TAP_MS);
    if (play->is_owner && (play->tags < least || play->tags > most))
        g_error("%s reads %u tags from %s, %s", play->klass->name, play->tags, play->sample->bytes,
                play->situation);
    rfid_driver_free(play->driver);
}

static void play_whole(Play *play)
{
    for (guint count = 1; count <= 8; count++) {
        open_port(play, "back to back", PAUSE_MS);
        for (guint i = 0; i < count; i++)
            feed_frame(play);
        close_port(play, count, count);
    }
}

static void play_split(Play *play)
{
    static const guint gaps_ms[] = {0, BRIDGE_MS, PAUSE_MS, 400};

    for (gsize at = 1; at < play->frame->len; at++) {
        for (gsize i = 0; i < 2 * G_N_ELEMENTS(gaps_ms); i++) {
            guint before = i % 2;

            open_port(play, before ? "split after a whole one" : "split", PAUSE_MS);
            if (before)
                feed_frame(play);
            feed_part(play, 0, at);
            pass(play, gaps_ms[i / 2]);
            feed_part(play, at, play->frame->len);
            close_port(play, before + 1, before + 1);
        }
    }
}

static void play_after_strays(Play *play)
{
    static const guint8 strays[] = {0x00, 0xFF, 0x03, '\r', '\n', 0x80, '?'};

    for (gsize i = 0; i < sizeof strays; i++) {
        for (gsize len = 1; len <= MIN(2, sizeof strays - i); len++) {
            open_port(play, "after stray bytes", PAUSE_MS);
            for (guint tap = 0; tap < 3; tap++) {
                feed(play, strays + i, len);
                feed_frame(play);
                pass(play, TAP_MS);
            }
            close_port(play, 3, 3);
        }
    }
    /* Any byte at all may cost the tap, but it must not change the ID. */
    for (guint stray = 0; stray <= G_MAXUINT8; stray++) {
        guint8 byte = stray;
        gboolean was_guest = play->is_guest;

        play->is_guest = TRUE;
        open_port(play, "after any byte", PAUSE_MS);
        feed(play, &byte, 1);
        feed_frame(play);
        close_port(play, 0, 1);
        play->is_guest = was_guest;
    }
}

/*
 * These two fragments are whole frames of the text format, so nothing but the opening of the port
 * can tell them apart. docs/readers.md says so.
 */
static gboolean is_text_frame_too(const Play *play, gsize from)
{
    return g_str_equal(play->klass->name, "text") &&
           ((strstr(play->sample->bytes, "'999_") && from == 6) ||
            (strstr(play->sample->bytes, "'U") && from == 1));
}

static void play_cut(Play *play)
{
    static const guint gaps_ms[] = {0, PAUSE_MS, TAP_MS};
    gsize len = play->frame->len;

    for (gsize at = 1; at < len; at++) {
        for (gsize i = 0; i < G_N_ELEMENTS(gaps_ms); i++) {
            guint least = gaps_ms[i] == TAP_MS;

            for (guint silence = 0; silence <= !is_text_frame_too(play, at); silence++) {
                open_port(play, "after the end of another", silence * PAUSE_MS);
                feed_part(play, at, len);
                pass(play, gaps_ms[i]);
                feed_frame(play);
                close_port(play, gaps_ms[i] > 0, 2);
            }

            open_port(play, "after the start of another", PAUSE_MS);
            feed_part(play, 0, at);
            pass(play, gaps_ms[i]);
            feed_frame(play);
            close_port(play, least, 2);

            open_port(play, "before the start of another", PAUSE_MS);
            feed_frame(play);
            pass(play, gaps_ms[i]);
            feed_part(play, 0, at);
            close_port(play, gaps_ms[i] > 0, 2);
        }
    }
}

static gboolean is_listed(const char *list, const char *name)
{
    g_autofree char *word = g_strdup_printf(" %s ", name);

    return strstr(list, word) != NULL;
}

static void test_no_id_is_invented(gconstpointer klass)
{
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autoptr(GByteArray) frame = rig_bytes(samples[i].bytes);
        Play play = {.klass = klass, .sample = &samples[i], .frame = frame, .now = RFID_MS(100000)};

        play.is_owner = is_listed(samples[i].owners, play.klass->name);
        play.is_guest = is_listed(samples[i].guests, play.klass->name);
        play_whole(&play);
        play_split(&play);
        play_after_strays(&play);
        play_cut(&play);
    }
}

static void add(const RfidDriverClass *klass)
{
    g_autofree char *path = g_strconcat("/foreign-frames/no_id_is_invented/", klass->name, NULL);

    g_test_add_data_func(path, klass, test_no_id_is_invented);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        if ((*klass)->is_read_only)
            add(*klass);
    add(&rfid_driver_auto);
    return g_test_run();
}
