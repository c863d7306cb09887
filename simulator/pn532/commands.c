/* The PN532's commands, without their frames. */
#include "pn532/commands.h"

#include "pn532/radio.h"

/* One try at finding a tag, and the chip's wait for a tag that does not answer. */
#define TRY_TIME (2 * G_TIME_SPAN_MILLISECOND)
#define SILENCE_TIME (51 * G_TIME_SPAN_MILLISECOND)

enum {
    FOR_EVER = 0xFF,
    RADIO_REGISTERS = 0x63,
    TX_MODE = 0x02,
    RX_MODE = 0x03,
    MODE_CRC = 0x80,
    MODE_FRAMING = 0x03, /* 0 is ISO 14443 type A */
    CRC_BYTES = 2,
};

enum {
    ITEM_FIELD = 0x01,
    ITEM_RETRIES = 0x05,
    NORMAL_MODE = 0x01,
    TYPE_A = 0x00,
    CLASSIC_KEY_A = 0x60,
    CLASSIC_KEY_B = 0x61,
};

typedef struct {
    Pn532State *state;
    Environment *environment;
    const guint8 *data;
    guint length;
    Reply *reply;
} Job;

typedef struct {
    const char *name;
    const char *kind; /* NULL if the tag's command decides */
    guint8 code;
    guint8 min_length;
    gboolean needs_normal_mode;
    Pn532Outcome (*run)(Job *job);
} Operation;

void pn532_reset(Pn532State *state)
{
    *state = (Pn532State){.is_asleep = TRUE,
                          .retries = FOR_EVER,
                          .registers = {[TX_MODE] = MODE_CRC, [RX_MODE] = MODE_CRC}};
}

static Pn532Outcome answer(Job *job, const void *bytes, guint length)
{
    g_byte_array_append(job->reply->bytes, bytes, length);
    return PN532_ANSWERED;
}

static Pn532Outcome run_echo(Job *job)
{
    return job->data[0] == 0 ? answer(job, job->data, job->length) : PN532_SYNTAX_ERROR;
}

static Pn532Outcome run_version(Job *job)
{
    return answer(job, "\x32\x01\x06\x07", 4);
}

static Pn532Outcome run_read_registers(Job *job)
{
    for (guint at = 0; at + 1 < job->length; at += 2)
        reply_byte(job->reply,
                   job->data[at] == RADIO_REGISTERS ? job->state->registers[job->data[at + 1]] : 0);
    return PN532_ANSWERED;
}

static Pn532Outcome run_write_registers(Job *job)
{
    for (guint at = 0; at + 2 < job->length; at += 3) {
        if (job->data[at] == RADIO_REGISTERS)
            job->state->registers[job->data[at + 1]] = job->data[at + 2];
    }
    return PN532_ANSWERED;
}

static Pn532Outcome run_parameters(Job *job)
{
    return PN532_ANSWERED;
}

static Pn532Outcome run_mode(Job *job)
{
    if (job->data[0] != NORMAL_MODE)
        return PN532_SYNTAX_ERROR;
    job->state->is_in_normal_mode = TRUE;
    return PN532_ANSWERED;
}

static void set_field(Job *job, gboolean on)
{
    job->state->field_is_on = on;
    if (!on)
        environment_cut_power(job->environment, ANY_STATION);
}

static Pn532Outcome run_power_down(Job *job)
{
    set_field(job, FALSE);
    job->state->is_asleep = TRUE;
    return answer(job, "", 1);
}

static Pn532Outcome run_configure(Job *job)
{
    if (job->data[0] == ITEM_RETRIES && job->length != 4)
        return PN532_SYNTAX_ERROR;
    if (job->data[0] == ITEM_RETRIES)
        job->state->retries = job->data[3];
    else if (job->data[0] == ITEM_FIELD)
        set_field(job, job->data[1] & 1);
    return PN532_ANSWERED;
}

static Pn532Outcome run_poll(Job *job)
{
    Pn532State *state = job->state;
    gboolean can_find = job->data[1] == TYPE_A;
    GByteArray *bytes = job->reply->bytes;
    guint start = bytes->len;

    if (job->data[0] < 1 || job->data[0] > 2)
        return PN532_SYNTAX_ERROR;
    if (setting_on(&job->environment->settings, SET_EVERY_OTHER_POLL) && state->polls++ % 2)
        can_find = FALSE;
    set_field(job, TRUE);
    state->registers[TX_MODE] = state->registers[RX_MODE] = MODE_CRC;
    state->has_target = TRUE;
    answer(job, "\x01\x01", 2);
    for (guint left = state->retries == FOR_EVER ? 1 : state->retries + 1; left > 0; left--) {
        job->reply->delay += TRY_TIME;
        if (can_find && radio_select(job->environment, job->data + 2, job->length - 2, job->reply))
            return PN532_ANSWERED;
    }
    state->has_target = FALSE;
    g_byte_array_set_size(bytes, start);
    return state->retries == FOR_EVER ? PN532_STILL_POLLING : answer(job, "", 1);
}

static Pn532Outcome report(Job *job, RadioStatus status, const GByteArray *data)
{
    job->reply->delay = status == RADIO_SILENT
                            ? SILENCE_TIME
                            : setting_usec(&job->environment->settings, SET_TAG_MS);
    reply_byte(job->reply, status);
    return answer(job, data->data, data->len);
}

static Pn532Outcome run_exchange(Job *job)
{
    g_autoptr(GByteArray) data = g_byte_array_new();

    if (job->data[0] != 1 || !job->state->has_target)
        return report(job, RADIO_NO_TARGET, data);
    /* The chip takes these for the login to a Classic card, and no tag here accepts one. */
    if (job->data[1] == CLASSIC_KEY_A || job->data[1] == CLASSIC_KEY_B) {
        radio_exchange(job->environment, &(guint8){CLASSIC_KEY_B}, 1, data);
        return report(job, RADIO_AUTHENTICATION, data);
    }
    return report(job, radio_exchange(job->environment, job->data + 1, job->length - 1, data),
                  data);
}

/* The registers say whether the chip or the host makes and checks the CRC. */
static Pn532Outcome run_through(Job *job)
{
    const guint8 *registers = job->state->registers;
    g_autoptr(GByteArray) data = g_byte_array_new();
    guint length = job->length;

    if (!(registers[TX_MODE] & MODE_CRC))
        length = length > CRC_BYTES && radio_crc(job->data, length) == 0 ? length - CRC_BYTES : 0;
    if (registers[TX_MODE] & MODE_FRAMING)
        length = 0;

    RadioStatus status = radio_exchange(job->environment, job->data, length, data);
    if (data->len > 0 && !(registers[RX_MODE] & MODE_CRC)) {
        guint16 crc = radio_crc(data->data, data->len);

        g_byte_array_append(data, (guint8[]){crc & 0xFF, crc >> 8}, CRC_BYTES);
    }
    return report(job, status, data);
}

static Pn532Outcome run_release(Job *job)
{
    radio_halt(job->environment);
    job->state->has_target = FALSE;
    return answer(job, "", 1);
}

static const Operation operations[] = {
    {"diagnose", "other", 0x00, 1, FALSE, run_echo},
    {"version", "version", 0x02, 0, FALSE, run_version},
    {"read-register", "other", 0x06, 2, FALSE, run_read_registers},
    {"write-register", "other", 0x08, 3, FALSE, run_write_registers},
    {"set-parameters", "other", 0x12, 1, FALSE, run_parameters},
    {"normal-mode", "mode", 0x14, 1, FALSE, run_mode},
    {"power-down", "other", 0x16, 1, FALSE, run_power_down},
    {"configure", "mode", 0x32, 2, FALSE, run_configure},
    {"exchange", NULL, 0x40, 2, TRUE, run_exchange},
    {"through", NULL, 0x42, 0, TRUE, run_through},
    {"deselect", "halt", 0x44, 1, FALSE, run_release},
    {"list", "poll", 0x4A, 2, TRUE, run_poll},
    {"release", "halt", 0x52, 1, FALSE, run_release},
};

static const Operation *find_operation(const guint8 *body, guint length)
{
    for (gsize i = 0; i < G_N_ELEMENTS(operations); i++) {
        if (length > operations[i].min_length && body[0] == operations[i].code)
            return &operations[i];
    }
    return NULL;
}

void pn532_name_command(const guint8 *body, guint length, Command *command)
{
    const Operation *operation = find_operation(body, length);

    command->name = operation ? operation->name : "unknown";
    command->kind = operation ? operation->kind : "other";
    if (!command->kind) {
        guint at = operation->run == run_exchange ? 2 : 1;

        command->kind = radio_command_kind(at < length ? body[at] : 0);
    }
}

gboolean pn532_knows(const char *word)
{
    static const char *const others[] = {"abort", "repeat", "unknown", "select",
                                         "read",  "write",  "login",   NULL};

    return READER_TABLE_HAS(operations, word) || g_strv_contains(others, word);
}

Pn532Outcome pn532_run(Pn532State *state, Environment *environment, const guint8 *body,
                       guint length, Reply *reply)
{
    const Operation *operation = find_operation(body, length);

    if (!operation || (operation->needs_normal_mode && !state->is_in_normal_mode))
        return PN532_SYNTAX_ERROR;
    return operation->run(&(Job){state, environment, body + 1, length - 1, reply});
}
