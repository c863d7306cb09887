/* The RWD QT: it polls for tags by itself, and listens for one short window in each cycle. */
#include "chip.h"
#include "rwd-qt/eeprom.h"
#include "text.h"

/* The acknowledge byte. */
enum {
    ACK_FIXED = 0xC0,
    ACK_ANTENNA_FAULT = 0x20,
    ACK_RELAY = 0x10,
    ACK_RS232_ERROR = 0x08,
    ACK_RX_OK = 0x04,
    ACK_TAG_OK = 0x02,
    ACK_EEPROM_ERROR = 0x01,
    ACK_ACCEPTED = ACK_RX_OK | ACK_TAG_OK,
};

enum {
    RESET_KEY_1 = 0x55,
    RESET_KEY_2 = 0xAA,
    HITAG1_PAGE_BITS = 0x3F,
    HITAG2_PAGE_BITS = 0x07,
    HITAG2_CONFIG_OPEN = 0x06,
    HITAG2_CONFIG_FROZEN = 0x46,
    TAG_PASSWORD_BYTES = 3,
};

/* CTS stays on this long after a byte that did not finish a command. */
#define BYTE_TIMEOUT (10 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    Reader reader;
    RwdEeprom eeprom;
    gint64 first_window; /* later ones follow a cycle apart, so idling takes no work */
    gboolean engaged;    /* a byte has come, and the window is held open for more */
    gint64 engaged_until;
    Command pending;
} RwdQt;

typedef struct {
    const char *name;
    const char *kind;
    guint8 code;
    const char *modes;
    guint argument_bytes; /* apart from the data of a block */
    gboolean block;
    void (*run)(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply);
} Operation;

static Call scan_call(const RwdQt *self)
{
    return (Call){.station = ANY_STATION, .types = rwd_eeprom_tag_types(&self->eeprom)};
}

/* How far a tag gets with the reader, as ACK_RX_OK and ACK_TAG_OK. */
static guint8 judge(const RwdQt *self, Tag *tag)
{
    const Settings *settings = self->reader.settings;
    const guint8 *eeprom = self->eeprom.active;

    if (!tag || chip_locked_out(tag, settings))
        return 0;
    if (tag->type == TAG_HITAG2) {
        const guint8 *reply = tag->memory[HITAG2_CONFIG];
        guint8 config = chip_config(tag, settings, HITAG2_CONFIG)[0];

        if (!chip_login(tag, eeprom + EEPROM_READER_PASSWORD))
            return 0;
        if (memcmp(reply + 1, eeprom + EEPROM_TAG_PASSWORD, TAG_PASSWORD_BYTES) != 0)
            return ACK_RX_OK;
        if (setting_on(settings, SET_HITAG2_STRICT) && config != HITAG2_CONFIG_OPEN &&
            config != HITAG2_CONFIG_FROZEN)
            return ACK_RX_OK;
    }
    return rwd_eeprom_allows(&self->eeprom, settings, tag) ? ACK_ACCEPTED : ACK_RX_OK;
}

/* The verdict of the reader's own polling, which uses up no fault. */
static guint8 standing_verdict(const RwdQt *self)
{
    Call call = scan_call(self);
    const Tag *tag = environment_look(self->reader.environment, &call);

    if (!tag)
        return 0;

    Tag copy = *tag;
    return judge(self, &copy);
}

static guint8 status(const RwdQt *self, guint8 flags)
{
    const Settings *settings = self->reader.settings;

    if (setting_is(settings, SET_RELAY_BIT, "tag") ? flags & ACK_TAG_OK
                                                   : setting_on(settings, SET_RELAY_BIT))
        flags |= ACK_RELAY;
    if (fault_active(&self->reader.environment->faults, FAULT_ANTENNA))
        flags |= ACK_ANTENNA_FAULT;
    return ACK_FIXED | flags;
}

static void acknowledge(const RwdQt *self, guint8 flags, Reply *reply)
{
    gboolean bit0 = setting_on(self->reader.settings, SET_BIT0);

    reply_byte(reply, status(self, flags) | (bit0 ? ACK_EEPROM_ERROR : 0));
}

static void acknowledge_page(const RwdQt *self, gboolean done, Reply *reply)
{
    guint8 failed = setting_is(self->reader.settings, SET_FAILED_PAGE, "d2") ? ACK_TAG_OK : 0;

    acknowledge(self, done ? ACK_ACCEPTED : failed, reply);
}

/* The tag that may be read and written. When there is none, the reply says why. */
static Tag *accepted_tag(RwdQt *self, Reply *reply)
{
    Call call = scan_call(self);
    Tag *tag = environment_call(self->reader.environment, &call);
    guint8 verdict = judge(self, tag);

    reply->delay = setting_usec(self->reader.settings, SET_TAG_MS);
    if (verdict == ACK_ACCEPTED)
        return tag;
    acknowledge(self, verdict, reply);
    return NULL;
}

static guint page_of(const RwdQt *self, guint8 argument)
{
    switch (rwd_eeprom_mode(&self->eeprom)) {
    case MODE_HITAG2:
        return argument & HITAG2_PAGE_BITS;
    case MODE_HITAG1_S:
        return argument & HITAG1_PAGE_BITS;
    default:
        return 0;
    }
}

/* Turns the tag's bytes into the host's, and the host's into the tag's. */
static void translate(const RwdQt *self, const Tag *tag, guint first, guint pages, guint8 *data)
{
    SettingId order = tag->type == TAG_HITAG_S ? SET_HITAG_S_ORDER : SET_HITAG1_ORDER;
    gboolean reverse =
        tag->type != TAG_HITAG2 && setting_is(self->reader.settings, order, "reversed");

    for (guint page = first; page < first + pages; page++, data += PAGE_BYTES) {
        if (page == HITAG_CONFIG && reverse)
            memcpy(data, (guint8[]){data[3], data[2], data[1], data[0]}, PAGE_BYTES);
        rwd_eeprom_crypt(&self->eeprom, tag, page, data);
    }
}

static void run_status(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    if (accepted_tag(self, reply))
        acknowledge(self, ACK_ACCEPTED, reply);
}

static void run_read(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    const Tag *tag = accepted_tag(self, reply);
    guint page = page_of(self, arguments[0]);
    guint8 data[BLOCK_BYTES];

    if (!tag)
        return;
    if (tag->pages == 0) {
        acknowledge(self, ACK_ACCEPTED, reply);
        g_byte_array_append(reply->bytes, tag->id, tag->id_length);
        return;
    }

    gboolean done = environment_read(self->reader.environment, tag, page, pages, data);
    acknowledge_page(self, done, reply);
    if (done) {
        translate(self, tag, page, pages, data);
        g_byte_array_append(reply->bytes, data, pages * PAGE_BYTES);
    }
}

static void run_write(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    Tag *tag = accepted_tag(self, reply);
    guint page = page_of(self, arguments[0]);
    guint8 data[BLOCK_BYTES];

    if (!tag)
        return;
    memcpy(data, arguments + 1, (gsize)pages * PAGE_BYTES);
    translate(self, tag, page, pages, data);
    acknowledge_page(self, environment_write(self->reader.environment, tag, page, pages, data),
                     reply);
}

static void run_message(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    static const char *const products[] = {"RWD H2", "RWD H1", "RD H400X/MC200"};
    const Settings *settings = self->reader.settings;
    RwdMode mode = rwd_eeprom_mode(&self->eeprom);
    const char *product = products[mode - MODE_HITAG2];
    gboolean low_power = setting_is(settings, SET_BANNER, "mtrw-lp");
    gboolean mtrw = low_power || setting_is(settings, SET_BANNER, "mtrw");
    gboolean single = setting_is(settings, SET_BANNER, "single");
    g_autofree char *own = g_strconcat(
        " IDE ", mtrw ? "MTRW" : "", mtrw ? strchr(product, ' ') : product,
        low_power ? " (MTRW_LP V1.00) 25/05/20"
        : single  ? " (SECx V1.00) 25/05/20"
                  : " (SEC_COM V1.00) 25/05/20) Copyright IB Technology (Eccel Technology Ltd)",
        NULL);
    g_autofree char *version = settings_version(settings, own);

    reply_byte(reply, mode);
    reply_text(reply, version);
    reply_byte(reply, '\0');
}

static void program(RwdQt *self, guint8 address, guint8 value, Reply *reply)
{
    const Settings *settings = self->reader.settings;
    guint8 ack = ACK_FIXED;

    if (setting_is(settings, SET_EEPROM_ACK, "status"))
        ack = status(self, standing_verdict(self));
    if (fault_strikes(&self->reader.environment->faults, FAULT_EEPROM_ERROR))
        ack |= ACK_EEPROM_ERROR;
    else
        rwd_eeprom_program(&self->eeprom, settings, address, value);
    reply_byte(reply, ack);
}

static void run_program(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    program(self, arguments[0], arguments[1], reply);
}

static void run_reader_type(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    program(self, EEPROM_READER_TYPE, arguments[0], reply);
}

static void run_factory_reset(RwdQt *self, const guint8 *arguments, guint pages, Reply *reply)
{
    if (arguments[0] != RESET_KEY_1 || arguments[1] != RESET_KEY_2)
        return;
    rwd_eeprom_factory_reset(&self->eeprom, self->reader.settings);
    rwd_eeprom_load(&self->eeprom);
    environment_cut_power(self->reader.environment, ANY_STATION);
}

static const Operation operations[] = {
    {"status", "poll", 'S', "abc", 0, FALSE, run_status},
    {"message", "other", 'z', "abc", 0, FALSE, run_message},
    {"reader-type", "eeprom", 'v', "abc", 1, FALSE, run_reader_type},
    {"program-eeprom", "eeprom", 'P', "abc", 2, FALSE, run_program},
    {"factory-reset", "eeprom", 'F', "abc", 2, FALSE, run_factory_reset},
    {"read-page", "read", 'R', "abc", 1, FALSE, run_read},
    {"write-page", "write", 'W', "ab", 1 + PAGE_BYTES, FALSE, run_write},
    {"read-block", "read", 'r', "b", 1, TRUE, run_read},
    {"write-block", "write", 'w', "b", 1, TRUE, run_write},
};
static const Operation unknown = {.name = "unknown", .kind = "other"};

static const Operation *operation_of(const RwdQt *self, const Command *command)
{
    for (gsize i = 0; i < G_N_ELEMENTS(operations); i++) {
        if (operations[i].code == command->bytes[0] &&
            strchr(operations[i].modes, (int)rwd_eeprom_mode(&self->eeprom)))
            return &operations[i];
    }
    return &unknown;
}

static gboolean knows(const char *word)
{
    return READER_TABLE_HAS(operations, word) || g_str_equal(unknown.name, word);
}

static guint pages_of(const Operation *operation, const Command *command)
{
    return operation->block ? BLOCK_PAGES - command->bytes[1] % BLOCK_PAGES : 1;
}

static gboolean is_ignored(const RwdQt *self, const Operation *operation)
{
    return operation == &unknown &&
           setting_is(self->reader.settings, SET_UNKNOWN_COMMAND, "ignore");
}

/* A cycle is the polling delay, a look for a tag, and the window. */
static gint64 time_between_windows(const RwdQt *self)
{
    return rwd_eeprom_polling_delay(&self->eeprom) +
           setting_usec(self->reader.settings, SET_TAG_MS);
}

static void close_window(RwdQt *self, gint64 now)
{
    self->engaged = FALSE;
    self->pending.length = 0;
    self->first_window = now + time_between_windows(self);
}

static gint64 listens_at(const Reader *reader, gint64 now)
{
    const RwdQt *self = (const RwdQt *)reader;
    gint64 window = setting_usec(reader->settings, SET_WINDOW_MS);
    gint64 cycle = window + time_between_windows(self);

    if (self->engaged)
        return now < self->engaged_until ? now : NEVER;
    if (now < self->first_window)
        return self->first_window;

    gint64 phase = (now - self->first_window) % cycle;
    return phase < window ? now : now - phase + cycle;
}

/* Whether it has spent a polling delay asleep since the last command. */
static gboolean has_slept(const RwdQt *self, gint64 now)
{
    const Settings *settings = self->reader.settings;

    return rwd_eeprom_polling_delay(&self->eeprom) > 0 &&
           (!setting_on(settings, SET_SKIP_DELAY) || setting_on(settings, SET_REPLY_AFTER_DELAY) ||
            now - self->first_window >= time_between_windows(self));
}

static gboolean receive(Reader *reader, guint8 byte, gint64 now, Command *command)
{
    RwdQt *self = (RwdQt *)reader;
    Command *pending = &self->pending;

    if (!self->engaged && has_slept(self, now) &&
        setting_on(reader->settings, SET_SLEEP_CUTS_FIELD))
        environment_cut_power(reader->environment, ANY_STATION);
    self->engaged = TRUE;
    self->engaged_until = now + BYTE_TIMEOUT;
    pending->bytes[pending->length++] = byte;

    const Operation *operation = operation_of(self, pending);
    guint length = 1 + operation->argument_bytes;
    if (operation->block && operation->run == run_write)
        length += pages_of(operation, pending) * PAGE_BYTES;
    if (pending->length < length)
        return FALSE;

    gboolean reads_id =
        operation->run == run_read && !operation->block && page_of(self, pending->bytes[1]) == 0;
    *command = *pending;
    command->name = operation->name;
    command->kind = reads_id ? "poll" : operation->kind;
    pending->length = 0;
    if (!is_ignored(self, operation))
        close_window(self, now);
    return TRUE;
}

static void execute(Reader *reader, const Command *command, gint64 now, Reply *reply)
{
    RwdQt *self = (RwdQt *)reader;
    const Operation *operation = operation_of(self, command);
    gint64 scan = setting_usec(reader->settings, SET_TAG_MS);
    gint64 polling_delay = rwd_eeprom_polling_delay(&self->eeprom);
    gboolean sleeps_first = setting_on(reader->settings, SET_REPLY_AFTER_DELAY);
    gboolean sleeps_after = !sleeps_first && !setting_on(reader->settings, SET_SKIP_DELAY);

    if (is_ignored(self, operation))
        return;
    if (operation == &unknown || fault_strikes(&reader->environment->faults, FAULT_RS232_ERROR))
        reply_byte(reply, ACK_FIXED | ACK_RS232_ERROR);
    else
        operation->run(self, command->bytes + 1, pages_of(operation, command), reply);

    reply->delay += sleeps_first ? polling_delay : 0;
    self->first_window = now + reply->delay + line_time(reader->class->baud, reply->bytes->len) +
                         (sleeps_after ? polling_delay : 0) + scan;
}

static gint64 deadline(const Reader *reader)
{
    const RwdQt *self = (const RwdQt *)reader;

    /* A byte that starts just in time must be able to end. */
    return self->engaged ? self->engaged_until + line_time(reader->class->baud, 1) : NEVER;
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    RwdQt *self = (RwdQt *)reader;

    if (self->pending.length > 0)
        reply_byte(reply, ACK_FIXED | ACK_RS232_ERROR);
    close_window(self, now);
}

static void manufacture(Reader *reader)
{
    rwd_eeprom_manufacture(&((RwdQt *)reader)->eeprom);
}

static void power_up(Reader *reader, gint64 now)
{
    rwd_eeprom_load(&((RwdQt *)reader)->eeprom);
    close_window((RwdQt *)reader, now);
}

static void describe(const Reader *reader, GString *json)
{
    const RwdQt *self = (const RwdQt *)reader;

    rwd_eeprom_describe(&self->eeprom, reader->settings, json);
    json_add_bool(json, "relay", standing_verdict(self) == ACK_ACCEPTED);
}

static const guint8 *stored_eeprom(const Reader *reader)
{
    return ((const RwdQt *)reader)->eeprom.stored;
}

static void preset_eeprom(Reader *reader, guint address, guint8 value)
{
    RwdEeprom *eeprom = &((RwdQt *)reader)->eeprom;

    eeprom->stored[address] = eeprom->active[address] = value;
}

const ReaderClass rwd_qt_class = {
    .name = "rwd-qt",
    .size = sizeof(RwdQt),
    .baud = 9600,
    .manufacture = manufacture,
    .power_up = power_up,
    .listens_at = listens_at,
    .receive = receive,
    .execute = execute,
    .knows = knows,
    .deadline = deadline,
    .tick = tick,
    .describe = describe,
    .eeprom = stored_eeprom,
    .preset_eeprom = preset_eeprom,
};
