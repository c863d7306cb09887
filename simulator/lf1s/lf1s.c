/* The OEM-LF1S: binary frames with a checksum, and any number of stations on one line. */
#include "chip.h"
#include "reader.h"
#include "text.h"

enum {
    STX = 0xAA,
    ETX = 0xBB,
    STATUS_OK = 0x00,
    STATUS_FAIL = 0x01,
    EVERY_STATION = 0x00,
    UNNUMBERED_STATION = 0xFF,
    FRAME_OVERHEAD = 5, /* the bytes that the length leaves out */
    N_LEDS = 2,
    LOCK_CONFIG = 0x01,
    LOCK_PAGES_2_3 = 0x02,
    LOCK_LAST_GROUP = 0x0A,
};

/* Places in a frame. */
enum {
    AT_STATION = 1,
    AT_LENGTH,
    AT_CODE,
    AT_DATA,
};

typedef struct {
    gboolean antenna_off;
    guint commands;
    guint beep_ms;
    guint led_ms[N_LEDS];
} Station;

typedef struct {
    Reader reader;
    Station stations[N_STATION_NUMBERS];
    Command pending;
    gint64 last_byte;
} Lf1s;

/* One command at one station. */
typedef struct {
    Environment *environment;
    Station *station;
    Call call;
    guint pages; /* per address: 1 for a page, 4 for a block */
    const guint8 *data;
    Reply answer; /* the data of the reply, with no frame */
} Job;

typedef enum {
    FAMILY_SYSTEM,
    FAMILY_EM4100,
    FAMILY_HITAG_S,
    FAMILY_HITAG1,
} Family;

typedef struct {
    const char *name;
    const char *kind;
    guint8 code;
    Family family;
    guint data_bytes;
    guint pages;
    gboolean (*run)(Job *job);
} Operation;

static gboolean answer(Job *job, const guint8 *bytes, guint length)
{
    g_byte_array_append(job->answer.bytes, bytes, length);
    return TRUE;
}

static gboolean run_version(Job *job)
{
    g_autofree char *version = settings_version(&job->environment->settings, "HitagS");

    reply_text(&job->answer, version);
    return TRUE;
}

static gboolean signal_for(Job *job, guint *total_ms, guint8 ms)
{
    *total_ms += ms;
    if (setting_on(&job->environment->settings, SET_BEEP_BLOCKS))
        job->answer.delay = ms * G_TIME_SPAN_MILLISECOND;
    return TRUE;
}

static gboolean run_beep(Job *job)
{
    return signal_for(job, &job->station->beep_ms, job->data[0]);
}

static gboolean run_led(Job *job)
{
    return job->data[0] < N_LEDS &&
           signal_for(job, &job->station->led_ms[job->data[0]], job->data[1]);
}

static gboolean run_antenna(Job *job)
{
    job->station->antenna_off = job->data[0] == 0;
    if (job->station->antenna_off)
        environment_cut_power(job->environment, job->call.station);
    return TRUE;
}

static gboolean is_selected(const Tag *tag)
{
    return tag->state == TAG_SELECTED;
}

static gboolean is_unselected(const Tag *tag)
{
    return !is_selected(tag);
}

static gboolean was_requested(const Tag *tag)
{
    return tag->state != TAG_POWERED;
}

static Tag *selected_tag(Job *job)
{
    job->call.test = is_selected;
    return environment_call(job->environment, &job->call);
}

static gboolean run_request(Job *job)
{
    const Settings *settings = &job->environment->settings;

    if (setting_is(settings, SET_SELECTED_ANSWERS, "off"))
        job->call.test = is_unselected;

    Tag *tag = environment_call(job->environment, &job->call);
    if (!tag)
        return FALSE;

    gboolean mute = is_selected(tag) && setting_is(settings, SET_SELECTED_ANSWERS, "second");
    tag->state = TAG_REQUESTED;
    return !mute && answer(job, tag->id, tag->id_length);
}

static gboolean run_select(Job *job)
{
    Call anyone_selected = {job->call.station, G_MAXUINT, .test = is_selected};
    Tag *tag = environment_look(job->environment, &anyone_selected);

    if (tag)
        tag->state = TAG_REQUESTED;
    job->call.uid = job->data;
    if (setting_on(&job->environment->settings, SET_SELECT_NEEDS_REQUEST))
        job->call.test = was_requested;
    tag = environment_call(job->environment, &job->call);
    if (!tag || chip_locked_out(tag, &job->environment->settings))
        return FALSE;
    tag->state = TAG_SELECTED;
    return answer(job, tag->memory[HITAG_CONFIG], PAGE_BYTES);
}

static gboolean run_halt(Job *job)
{
    Tag *tag = selected_tag(job);

    if (tag)
        tag->state = TAG_HALTED;
    return tag != NULL;
}

static gboolean run_read(Job *job)
{
    Tag *tag = selected_tag(job);
    guint8 data[BLOCK_BYTES];

    return tag &&
           environment_read(job->environment, tag, job->data[0] * job->pages, job->pages, data) &&
           answer(job, data, job->pages * PAGE_BYTES);
}

static gboolean run_write(Job *job)
{
    Tag *tag = selected_tag(job);

    if (tag && tag->type == TAG_HITAG_S && job->data[0] * job->pages == HITAG_CONFIG &&
        !setting_on(&job->environment->settings, SET_WRITES_PAGE_1))
        return FALSE;
    return tag && environment_write(job->environment, tag, job->data[0] * job->pages, job->pages,
                                    job->data + 1);
}

static gboolean run_lock(Job *job)
{
    guint8 group = job->data[0];
    Tag *tag = selected_tag(job);
    guint8 config[PAGE_BYTES];

    if (!tag || group < LOCK_CONFIG || group > LOCK_LAST_GROUP)
        return FALSE;
    memcpy(config, tag->memory[HITAG_CONFIG], PAGE_BYTES);
    if (group == LOCK_CONFIG)
        config[HITAG_S_CON1] |= CON1_LCON;
    else if (group == LOCK_PAGES_2_3)
        config[HITAG_S_CON1] |= CON1_LKP;
    else
        config[HITAG_S_CON2] |= 1U << (LOCK_LAST_GROUP - group);
    return environment_write(job->environment, tag, HITAG_CONFIG, 1, config);
}

static const Operation operations[] = {
    {"version", "other", 0x51, FAMILY_SYSTEM, 0, 0, run_version},
    {"beep", "other", 0x52, FAMILY_SYSTEM, 1, 0, run_beep},
    {"led", "other", 0x53, FAMILY_SYSTEM, 2, 0, run_led},
    {"antenna", "mode", 0x54, FAMILY_SYSTEM, 1, 0, run_antenna},
    {"em4100-id", "poll", 0x57, FAMILY_EM4100, 0, 0, run_request},
    {"hitag-s-request", "poll", 0x58, FAMILY_HITAG_S, 0, 0, run_request},
    {"hitag-s-select", "select", 0x59, FAMILY_HITAG_S, 4, 0, run_select},
    {"hitag-s-read-page", "read", 0x5A, FAMILY_HITAG_S, 1, 1, run_read},
    {"hitag-s-write-page", "write", 0x5B, FAMILY_HITAG_S, 5, 1, run_write},
    {"hitag-s-quiet", "halt", 0x5C, FAMILY_HITAG_S, 0, 0, run_halt},
    {"hitag-s-lock", "write", 0x60, FAMILY_HITAG_S, 1, 0, run_lock},
    {"hitag1-request", "poll", 0x70, FAMILY_HITAG1, 0, 0, run_request},
    {"hitag1-select", "select", 0x71, FAMILY_HITAG1, 4, 0, run_select},
    {"hitag1-halt", "halt", 0x72, FAMILY_HITAG1, 0, 0, run_halt},
    {"hitag1-read-page", "read", 0x75, FAMILY_HITAG1, 1, 1, run_read},
    {"hitag1-read-block", "read", 0x76, FAMILY_HITAG1, 1, BLOCK_PAGES, run_read},
    {"hitag1-write-page", "write", 0x77, FAMILY_HITAG1, 5, 1, run_write},
    {"hitag1-write-block", "write", 0x78, FAMILY_HITAG1, 17, BLOCK_PAGES, run_write},
};
static const Operation unknown = {.name = "unknown", .kind = "other"};
static const Operation bad_frame = {.name = "bad-frame", .kind = "other"};

static const Operation *operation_of(const Command *frame)
{
    /* The XOR of the checked bytes and their checksum is zero. */
    if (frame->length == FRAME_OVERHEAD || frame->bytes[frame->length - 1] != ETX ||
        xor_of(frame->bytes + AT_STATION, frame->length - 2) != 0)
        return &bad_frame;
    for (gsize i = 0; i < G_N_ELEMENTS(operations); i++) {
        if (operations[i].code == frame->bytes[AT_CODE] &&
            operations[i].data_bytes + 1 == frame->bytes[AT_LENGTH])
            return &operations[i];
    }
    return &unknown;
}

static gboolean knows(const char *word)
{
    return READER_TABLE_HAS(operations, word) || g_str_equal(unknown.name, word) ||
           g_str_equal(bad_frame.name, word);
}

static guint types_of(const Settings *settings, Family family)
{
    guint both = TYPE_BIT(TAG_HITAG_S) | TYPE_BIT(TAG_HITAG1);

    if (family == FAMILY_HITAG_S)
        return setting_on(settings, SET_HITAG1_ANSWERS_S) ? both : TYPE_BIT(TAG_HITAG_S);
    if (family == FAMILY_HITAG1)
        return setting_on(settings, SET_S_ANSWERS_HITAG1) ? both : TYPE_BIT(TAG_HITAG1);
    return TYPE_BIT(TAG_EM4100);
}

static guint8 reply_station(const Settings *settings, Family family, guint8 asked, guint8 own)
{
    if (setting_is(settings, SET_REPLY_STATION, "ff"))
        return UNNUMBERED_STATION;
    if (setting_is(settings, SET_REPLY_STATION, "00"))
        return EVERY_STATION;
    if (setting_is(settings, SET_REPLY_STATION, "own") || asked != EVERY_STATION)
        return own;
    /* As the manual's examples have it. */
    return family == FAMILY_EM4100 || family == FAMILY_HITAG1 ? EVERY_STATION : UNNUMBERED_STATION;
}

/* Stations that speak at once do so a byte apart, and a 0 from either wins on the wire. */
static void superimpose(Reply *reply, const GByteArray *frame)
{
    guint skew = reply->bytes->len > 0 ? 1 : 0;

    for (guint i = 0; i < frame->len; i++) {
        if (i + skew < reply->bytes->len)
            reply->bytes->data[i + skew] &= frame->data[i];
        else
            reply_byte(reply, frame->data[i]);
    }
}

static void execute_at(Lf1s *self, guint8 number, const Command *command, Reply *reply)
{
    const Settings *settings = self->reader.settings;
    const Operation *operation = operation_of(command);
    g_autoptr(GByteArray) frame = g_byte_array_new();
    Station *station = &self->stations[number];
    Job job = {
        .environment = self->reader.environment,
        .station = station,
        .call = {.station = number,
                 .types = station->antenna_off ? 0 : types_of(settings, operation->family)},
        .pages = operation->pages,
        .data = command->bytes + AT_DATA,
        .answer = {frame,
                   operation->family == FAMILY_SYSTEM ? 0 : setting_usec(settings, SET_TAG_MS)},
    };
    gboolean ok = operation->run && operation->run(&job);
    const guint8 head[] = {
        STX,
        reply_station(settings, operation->family, command->bytes[AT_STATION], number),
        frame->len + 1,
        ok ? STATUS_OK : STATUS_FAIL,
    };

    station->commands++;
    g_byte_array_prepend(frame, head, sizeof head);
    reply_byte(&job.answer, reader_checksum(&self->reader, frame->data + 1, frame->len - 1));
    reply_byte(&job.answer, ETX);
    superimpose(reply, frame);
    reply->delay = job.answer.delay;
}

static void execute(Reader *reader, const Command *command, gint64 now, Reply *reply)
{
    guint8 numbers[N_STATION_NUMBERS] = {0};
    guint count = settings_stations(reader->settings, numbers);
    guint8 asked = command->bytes[AT_STATION];

    if (operation_of(command) == &bad_frame &&
        setting_is(reader->settings, SET_BAD_FRAME, "ignore"))
        return;
    for (guint i = 0; i < count; i++) {
        if (asked == EVERY_STATION || asked == numbers[i])
            execute_at((Lf1s *)reader, numbers[i], command, reply);
    }
}

static gboolean receive(Reader *reader, guint8 byte, gint64 now, Command *command)
{
    Lf1s *self = (Lf1s *)reader;
    Command *frame = &self->pending;
    gint64 timeout = setting_usec(reader->settings, SET_FRAME_TIMEOUT_MS);

    if (timeout > 0 && now - self->last_byte > timeout + line_time(reader->class->baud, 1))
        frame->length = 0;
    self->last_byte = now;
    if (frame->length == 0 && byte != STX)
        return FALSE;
    frame->bytes[frame->length++] = byte;
    if (frame->length <= AT_LENGTH || frame->length - frame->bytes[AT_LENGTH] != FRAME_OVERHEAD)
        return FALSE;

    *command = *frame;
    command->name = operation_of(frame)->name;
    command->kind = operation_of(frame)->kind;
    frame->length = 0;
    return TRUE;
}

static void power_up(Reader *reader, gint64 now)
{
    Lf1s *self = (Lf1s *)reader;

    self->pending.length = 0;
    for (guint i = 0; i < N_STATION_NUMBERS; i++)
        self->stations[i].antenna_off = FALSE;
}

static void describe_station(const Station *station, GString *json)
{
    json_add_bool(json, "antenna", !station->antenna_off);
    json_add(json, "\"beep_ms\": %u, \"led_ms\": [%u, %u]", station->beep_ms, station->led_ms[0],
             station->led_ms[1]);
}

static void describe(const Reader *reader, GString *json)
{
    const Station *stations = ((const Lf1s *)reader)->stations;
    guint8 numbers[N_STATION_NUMBERS] = {0};
    guint count = settings_stations(reader->settings, numbers);

    describe_station(&stations[numbers[0]], json);
    json_add(json, "\"stations\": {");
    for (guint i = 0; i < count; i++) {
        json_add(json, "\"%u\": {\"commands\": %u", numbers[i], stations[numbers[i]].commands);
        describe_station(&stations[numbers[i]], json);
        g_string_append_c(json, '}');
    }
    g_string_append_c(json, '}');
}

const ReaderClass lf1s_class = {
    .name = "lf1s",
    .size = sizeof(Lf1s),
    .baud = 9600,
    .power_up = power_up,
    .receive = receive,
    .execute = execute,
    .knows = knows,
    .describe = describe,
};
