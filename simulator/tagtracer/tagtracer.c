/* The TagTracer Multi: it streams IDs as text until a character puts it into command mode. */
#include "chip.h"
#include "reader.h"
#include "text.h"

#define END_OF_LINE "\r\n"
#define STOPPED "S" END_OF_LINE
#define REFUSED "N" END_OF_LINE
#define LOGGED_IN "L" END_OF_LINE
#define FIELD_OFF "P" END_OF_LINE
#define WRITTEN "W"

enum {
    MAX_ARGUMENT_BYTES = 1 + PAGE_BYTES
};

typedef struct {
    Reader reader;
    gboolean streaming;
    gboolean field_off;
    const Tag *recognized; /* the last tag seen in auto mode */
    gint64 next_scan;
    Command pending;
} TagTracer;

typedef struct {
    const char *name;
    const char *kind;
    char letter;
    guint digits;
    void (*run)(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply);
} Operation;

static const char *const prefixes[N_TAG_TYPES] = {
    [TAG_EM4100] = "U", [TAG_EM4X50] = "T",  [TAG_HITAG1] = "h",
    [TAG_HITAG2] = "H", [TAG_HITAG_S] = "h",
};

static Call scan_call(const Reader *reader)
{
    Call call = {
        .station = ANY_STATION,
        .types = TYPE_BIT(TAG_EM4100) | TYPE_BIT(TAG_EM4X50) | TYPE_BIT(TAG_HITAG1) |
                 TYPE_BIT(TAG_HITAG2),
    };

    if (setting_on(reader->settings, SET_S_ANSWERS_HITAG1))
        call.types |= TYPE_BIT(TAG_HITAG_S);
    return call;
}

static guint8 mirrored(guint8 byte)
{
    guint8 result = 0;

    for (guint bit = 0; bit < 8; bit++)
        result = result << 1 | (byte >> bit & 1);
    return result;
}

static void reply_line(Reply *reply, const char *prefix, const guint8 *bytes, gsize length)
{
    reply_text(reply, prefix);
    reply_hex(reply, bytes, length);
    reply_text(reply, END_OF_LINE);
}

static void reply_id(const TagTracer *self, const Tag *tag, Reply *reply)
{
    gboolean mirror =
        tag->type == TAG_EM4100 && setting_on(self->reader.settings, SET_MIRROR_EM4100);
    guint8 id[MAX_ID_BYTES] = {0};

    for (guint i = 0; i < tag->id_length; i++)
        id[i] = mirror ? mirrored(tag->id[i]) : tag->id[i];
    reply_line(reply, prefixes[tag->type], id, tag->id_length);
}

static void scan(TagTracer *self, Reply *reply)
{
    Call call = scan_call(&self->reader);
    const Tag *tag = environment_call(self->reader.environment, &call);

    if (tag) {
        self->recognized = tag;
        reply_id(self, tag, reply);
    }
}

static gint64 repeat_time(const TagTracer *self, const Reply *reply)
{
    Call call = scan_call(&self->reader);
    const Tag *tag = environment_look(self->reader.environment, &call);
    gint64 own =
        tag ? setting_usec_for(self->reader.settings, SET_SLOW_TYPE, tag_type_name(tag->type)) : 0;

    return MAX(own, reader_repeat_time(&self->reader, reply));
}

/* Commands carry no ID: they go out in the protocol of the tag last seen in auto mode. */
static Tag *addressed_tag(TagTracer *self, Reply *reply)
{
    const Settings *settings = self->reader.settings;

    reply->delay = setting_usec(settings, SET_TAG_MS);
    if (!self->recognized)
        return NULL;

    Call call = {.station = ANY_STATION, .types = TYPE_BIT(self->recognized->type)};
    if (setting_is(settings, SET_SWAPPED_TAG, "silent"))
        call.uid = self->recognized->id;

    Tag *tag = environment_call(self->reader.environment, &call);
    if (tag && tag->type == TAG_HITAG2 && !tag->logged_in &&
        setting_on(settings, SET_DEFAULT_LOGIN))
        chip_login(tag, (const guint8 *)"MIKR");
    return tag;
}

static void run_read(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    const Tag *tag = addressed_tag(self, reply);
    guint8 data[PAGE_BYTES];

    if (tag && tag->type == TAG_EM4100 && setting_is(self->reader.settings, SET_EM4100_READ, "id"))
        reply_id(self, tag, reply);
    else if (tag && environment_read(self->reader.environment, tag, arguments[0], 1, data))
        reply_line(reply, prefixes[tag->type], data, PAGE_BYTES);
    else
        reply_text(reply, REFUSED);
}

static void run_write(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    const Settings *settings = self->reader.settings;
    Tag *tag = addressed_tag(self, reply);
    guint8 page = arguments[0];
    guint8 echo[PAGE_BYTES + 1] = {0};

    if (!tag || !environment_write(self->reader.environment, tag, page, 1, arguments + 1)) {
        reply_text(reply, REFUSED);
        return;
    }

    gboolean readable = chip_read(tag, settings, page, echo) && !chip_hides(tag, settings, page);
    gboolean long_echo = !readable && setting_is(settings, SET_WRITE_ECHO, "10");
    reply_line(reply, WRITTEN, echo, long_echo ? sizeof echo : PAGE_BYTES);
}

static void run_login(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    Tag *tag = addressed_tag(self, reply);
    gboolean ok =
        tag && (tag->type == TAG_EM4X50 || tag->type == TAG_HITAG2) &&
        (chip_login(tag, arguments) || setting_is(self->reader.settings, SET_WRONG_PASSWORD, "L"));

    reply_text(reply, ok ? LOGGED_IN : REFUSED);
}

static gboolean is_logged_in(const Tag *tag)
{
    return tag->logged_in;
}

static Tag *logged_in_tag(const Reader *reader)
{
    return environment_look(reader->environment,
                            &(Call){ANY_STATION, G_MAXUINT, .test = is_logged_in});
}

static void run_auto(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    Tag *tag = NULL;

    self->streaming = TRUE;
    self->next_scan = now + repeat_time(self, reply);
    if (setting_on(self->reader.settings, SET_LOGIN_OUTLIVES_AUTO))
        return;
    while ((tag = logged_in_tag(&self->reader)))
        tag->logged_in = FALSE;
}

static void run_version(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    g_autofree char *version = settings_version(self->reader.settings, "MULTITAG 0.12b");

    reply_text(reply, version);
    reply_text(reply, END_OF_LINE);
}

static void power_up(Reader *reader, gint64 now)
{
    *(TagTracer *)reader = (TagTracer){.reader = *reader, .streaming = TRUE, .next_scan = now};
}

static void run_reset(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    environment_cut_power(self->reader.environment, ANY_STATION);
    run_version(self, arguments, now, reply);
    power_up(&self->reader, now + reader_repeat_time(&self->reader, reply));
}

static void run_field_off(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    environment_cut_power(self->reader.environment, ANY_STATION);
    self->field_off = TRUE;
    reply_text(reply, FIELD_OFF);
}

static void run_wake(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    if (setting_on(self->reader.settings, SET_LINE_BEFORE_S))
        scan(self, reply);
    self->streaming = FALSE;
    reply_text(reply, STOPPED);
}

static void run_unknown(TagTracer *self, const guint8 *arguments, gint64 now, Reply *reply)
{
    if (setting_is(self->reader.settings, SET_UNKNOWN_REPLY, "prompt"))
        reply_text(reply, ">?" END_OF_LINE);
    else if (setting_is(self->reader.settings, SET_UNKNOWN_REPLY, "plain"))
        reply_text(reply, "?" END_OF_LINE);
}

static const Operation operations[] = {
    {"auto", "mode", 'C', 0, run_auto},        {"read", "read", 'R', 2, run_read},
    {"write", "write", 'W', 10, run_write},    {"login", "login", 'L', 8, run_login},
    {"reset", "mode", 'X', 0, run_reset},      {"field-off", "mode", 'P', 0, run_field_off},
    {"version", "other", 'V', 0, run_version},
};
static const Operation wake = {"wake", "mode", 0, 0, run_wake};
static const Operation unknown = {"unknown", "other", 0, 0, run_unknown};

static const Operation *operation_of(const TagTracer *self, const Command *command)
{
    if (self->streaming)
        return &wake;
    if (command->length > 1 && !g_ascii_isxdigit(command->bytes[command->length - 1]))
        return &unknown;
    for (gsize i = 0; i < G_N_ELEMENTS(operations); i++) {
        if (operations[i].letter == g_ascii_toupper((char)command->bytes[0]))
            return &operations[i];
    }
    return &unknown;
}

static gboolean knows(const char *word)
{
    return READER_TABLE_HAS(operations, word) || g_str_equal(wake.name, word) ||
           g_str_equal(unknown.name, word);
}

static guint digits_awaited(const TagTracer *self, const Operation *operation)
{
    gboolean has_memory = self->recognized && self->recognized->pages > 0;

    if (!has_memory && setting_is(self->reader.settings, SET_BARE_LETTER, "answered"))
        return 0;
    return operation->digits;
}

static gboolean receive(Reader *reader, guint8 byte, gint64 now, Command *command)
{
    TagTracer *self = (TagTracer *)reader;
    Command *pending = &self->pending;

    /* A command need not be terminated, so it may be. */
    if (!self->streaming && pending->length == 0 && (byte == '\r' || byte == '\n'))
        return FALSE;
    pending->bytes[pending->length++] = byte;

    const Operation *operation = operation_of(self, pending);
    if (pending->length <= digits_awaited(self, operation))
        return FALSE;
    *command = *pending;
    command->name = operation->name;
    command->kind = operation->kind;
    command->feed_again = operation == &wake && setting_on(reader->settings, SET_WAKE_RUNS);
    pending->length = 0;
    return TRUE;
}

static void execute(Reader *reader, const Command *command, gint64 now, Reply *reply)
{
    TagTracer *self = (TagTracer *)reader;
    const Operation *operation = operation_of(self, command);
    guint8 arguments[MAX_ARGUMENT_BYTES] = {0};

    for (guint i = 0; i < MIN(operation->digits, command->length - 1); i++)
        arguments[i / 2] =
            arguments[i / 2] << 4 | g_ascii_xdigit_value((char)command->bytes[1 + i]);
    if (operation != &unknown)
        self->field_off = FALSE;
    operation->run(self, arguments, now, reply);
}

static gint64 deadline(const Reader *reader)
{
    const TagTracer *self = (const TagTracer *)reader;
    Call call = scan_call(reader);

    return self->streaming && environment_look(reader->environment, &call) ? self->next_scan
                                                                           : NEVER;
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    TagTracer *self = (TagTracer *)reader;

    scan(self, reply);
    self->next_scan = now + repeat_time(self, reply);
}

static void describe(const Reader *reader, GString *json)
{
    const TagTracer *self = (const TagTracer *)reader;

    json_add(json, "\"mode\": \"%s\"", self->streaming ? "auto" : "command");
    json_add_bool(json, "field", !self->field_off);
    json_add_bool(json, "logged_in", logged_in_tag(reader) != NULL);
}

const ReaderClass tagtracer_class = {
    .name = "tagtracer",
    .size = sizeof(TagTracer),
    .baud = 9600,
    .repeat_ms = "100",
    .power_up = power_up,
    .receive = receive,
    .execute = execute,
    .knows = knows,
    .deadline = deadline,
    .tick = tick,
    .describe = describe,
};
