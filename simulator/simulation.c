/* A reader, its tags and its serial line on one clock. Like the models, it does no I/O. */
#include "simulation.h"

#include "text.h"

/* Fixed, so that a run can be repeated. */
#define NOISE_SEED 125

Simulation *simulation_new(const ReaderClass *class, SimulationHooks hooks)
{
    Simulation *sim = g_new0(Simulation, 1);

    environment_init(&sim->environment, class->name);
    sim->reader = reader_new(class, &sim->environment);
    sim->hooks = hooks;
    sim->host.baud = class->baud;
    wire_init(&sim->to_reader);
    wire_init(&sim->to_host);
    sim->batch = g_byte_array_new();
    sim->output = g_byte_array_new();
    sim->noise = g_rand_new_with_seed(NOISE_SEED);
    sim->command_counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return sim;
}

void simulation_free(Simulation *sim)
{
    g_hash_table_unref(sim->command_counts);
    triggers_clear(&sim->triggers);
    g_rand_free(sim->noise);
    g_byte_array_unref(sim->output);
    g_byte_array_unref(sim->batch);
    wire_clear(&sim->to_host);
    wire_clear(&sim->to_reader);
    g_free(sim->reader);
    environment_clear(&sim->environment);
    g_free(sim);
}

static void trace(const Simulation *sim, const char *what, const guint8 *bytes, gsize length)
{
    if (!sim->tracing)
        return;

    g_autoptr(GString) text = g_string_new(what);
    if (length > 0)
        g_string_append_c(text, ' ');
    append_hex(text, bytes, length);
    sim->hooks.event(text->str, sim->hooks.user_data);
}

void simulation_power(Simulation *sim, gboolean on)
{
    sim->powered = on;
    wire_reset(&sim->to_reader);
    wire_reset(&sim->to_host);
    g_byte_array_set_size(sim->batch, 0);
    environment_cut_power(&sim->environment, ANY_STATION);
    if (!on)
        return;
    sim->power_ups++;
    if (sim->reader->class->power_up)
        sim->reader->class->power_up(sim->reader, sim->now);
}

static gboolean flow_controlled(const Simulation *sim)
{
    const Settings *settings = &sim->environment.settings;

    return setting_is(settings, SET_FLOW_CONTROL, "host") ? sim->host.crtscts
                                                          : setting_on(settings, SET_FLOW_CONTROL);
}

static gint64 cts_at(const Simulation *sim, gint64 from)
{
    const ReaderClass *class = sim->reader->class;

    if (from == NEVER || fault_active(&sim->environment.faults, FAULT_NO_CTS))
        return NEVER;
    return class->listens_at ? class->listens_at(sim->reader, from) : from;
}

gboolean simulation_holds_bytes(const Simulation *sim)
{
    return sim->to_reader.waiting->len > 0 && flow_controlled(sim) &&
           cts_at(sim, sim->now) != sim->now;
}

void simulation_host_opened(Simulation *sim)
{
    sim->opens++;
    if (sim->reader->class->host_opened)
        sim->reader->class->host_opened(sim->reader, sim->now);
    trace(sim, "open", NULL, 0);
}

void simulation_host_closed(Simulation *sim)
{
    if (simulation_holds_bytes(sim))
        wire_drop_waiting(&sim->to_reader);
    trace(sim, "close", NULL, 0);
}

void simulation_host_wrote(Simulation *sim, const guint8 *bytes, gsize length)
{
    gboolean works = setting_is(&sim->environment.settings, SET_WRONG_SPEED, "works");
    Faults *faults = &sim->environment.faults;
    g_autofree guint8 *sent = g_memdup2(bytes, length);
    guint bit = faults->amount[FAULT_FLIP];

    /* On both readers without a checksum, a write begins with this letter. */
    if (length > bit / 8 && g_ascii_toupper((char)bytes[0]) == 'W' &&
        fault_strikes(faults, FAULT_FLIP))
        sent[bit / 8] ^= 1 << bit % 8;
    sim->bytes_received += length;
    wire_queue(&sim->to_reader, sent, length, works ? sim->reader->class->baud : sim->host.baud,
               sim->now);
}

static void send_at(Simulation *sim, const guint8 *bytes, gsize length, gint64 when)
{
    wire_queue(&sim->to_host, bytes, length, sim->reader->class->baud, when);
}

static void send_noise_at(Simulation *sim, guint length, gint64 when)
{
    for (guint i = 0; i < length; i++) {
        guint8 byte = g_rand_int(sim->noise);

        send_at(sim, &byte, 1, when);
    }
}

void simulation_send(Simulation *sim, const guint8 *bytes, gsize length)
{
    send_at(sim, bytes, length, sim->now);
}

void simulation_send_noise(Simulation *sim, guint length)
{
    send_noise_at(sim, length, sim->now);
}

static void send_reply(Simulation *sim, const Reply *reply)
{
    Faults *faults = &sim->environment.faults;
    gint64 when = sim->now + reply->delay;

    if (reply->bytes->len == 0 || fault_active(faults, FAULT_SILENCE) ||
        fault_strikes(faults, FAULT_DROP))
        return;
    if (fault_strikes(faults, FAULT_LATE))
        when += faults->amount[FAULT_LATE] * G_TIME_SPAN_MILLISECOND;
    if (fault_strikes(faults, FAULT_DAMAGE))
        fault_damage(reply->bytes, faults->amount[FAULT_DAMAGE]);
    if (fault_strikes(faults, FAULT_NOISE))
        send_noise_at(sim, faults->amount[FAULT_NOISE], when);
    trace(sim, "reply", reply->bytes->data, reply->bytes->len);
    send_at(sim, reply->bytes->data, reply->bytes->len, when);
}

static void count_command(Simulation *sim, const Command *command)
{
    g_autofree char *what = g_strdup_printf("command %s %s", command->name, command->kind);
    guint *count = g_hash_table_lookup(sim->command_counts, command->name);

    if (!count) {
        count = g_new0(guint, 1);
        g_hash_table_insert(sim->command_counts, g_strdup(command->name), count);
    }
    (*count)++;
    sim->commands++;
    triggers_count(&sim->triggers, command);
    trace(sim, what, command->bytes, command->length);
}

/* Returns FALSE when a trigger took the power away, and the host's command with it. */
static gboolean fire_triggers(Simulation *sim, TriggerMoment moment)
{
    guint power_ups = sim->power_ups;
    Trigger *trigger = NULL;

    while ((trigger = triggers_take_due(&sim->triggers, moment))) {
        sim->hooks.trigger(trigger, sim->hooks.user_data);
        trigger_free(trigger);
    }
    return sim->powered && sim->power_ups == power_ups;
}

/* Returns whether the reader wants the byte once more. */
static gboolean feed_reader(Simulation *sim, guint8 byte)
{
    const ReaderClass *class = sim->reader->class;
    Command command = {0};

    if (!sim->powered || !class->receive || !class->receive(sim->reader, byte, sim->now, &command))
        return FALSE;
    count_command(sim, &command);

    g_autoptr(GByteArray) bytes = g_byte_array_new();
    Reply reply = {.bytes = bytes};
    gboolean runs = fire_triggers(sim, TRIGGER_BEFORE) &&
                    !fault_active(&sim->environment.faults, FAULT_SILENCE) &&
                    !fault_strikes(&sim->environment.faults, FAULT_IGNORE);

    if (runs)
        class->execute(sim->reader, &command, sim->now, &reply);
    if (!fire_triggers(sim, TRIGGER_AFTER) || !runs)
        return FALSE;
    reply.delay += setting_usec_for(&sim->environment.settings, SET_SLOW_COMMAND, command.name);
    send_reply(sim, &reply);
    return command.feed_again;
}

static guint hear(const Simulation *sim, WireByte byte, guint baud, guint8 heard[MAX_MISHEARD])
{
    const Settings *settings = &sim->environment.settings;

    if (byte.baud == baud || setting_is(settings, SET_WRONG_SPEED, "works")) {
        heard[0] = byte.value;
        return 1;
    }
    return setting_is(settings, SET_WRONG_SPEED, "garbage") ? wire_mishear(byte, baud, heard) : 0;
}

static void arrive_at_host(Simulation *sim, WireByte byte)
{
    gint64 latency = sim->environment.settings.number[SET_LATENCY_MS] * G_TIME_SPAN_MILLISECOND;
    guint8 heard[MAX_MISHEARD];

    if (sim->batch->len == 0)
        sim->batch_due = latency ? sim->now - sim->now % latency + latency : sim->now;
    g_byte_array_append(sim->batch, heard, hear(sim, byte, sim->host.baud, heard));
}

/* What can happen next. Of those due at the same time, the first in this table goes first. */

static gint64 reply_byte_ends_at(const Simulation *sim)
{
    return wire_next_arrival(&sim->to_host);
}

static void end_reply_byte(Simulation *sim)
{
    sim->bytes_sent++;
    arrive_at_host(sim, wire_finish(&sim->to_host));
}

static gint64 batch_leaves_at(const Simulation *sim)
{
    return sim->batch->len > 0 ? sim->batch_due : NEVER;
}

static void hand_over_batch(Simulation *sim)
{
    if (sim->host.open || setting_on(&sim->environment.settings, SET_STALE_BYTES))
        g_byte_array_append(sim->output, sim->batch->data, sim->batch->len);
    g_byte_array_set_size(sim->batch, 0);
}

static gint64 host_byte_ends_at(const Simulation *sim)
{
    return wire_next_arrival(&sim->to_reader);
}

static void end_host_byte(Simulation *sim)
{
    WireByte byte = wire_finish(&sim->to_reader);
    gboolean silent = fault_active(&sim->environment.faults, FAULT_SILENCE);
    guint8 heard[MAX_MISHEARD];
    guint count = sim->listening && !silent ? hear(sim, byte, sim->reader->class->baud, heard) : 0;

    if (setting_on(&sim->environment.settings, SET_ECHO) && !silent)
        arrive_at_host(sim, byte);
    if (count == 0)
        sim->bytes_lost++;
    for (guint i = 0; i < count; i++) {
        if (feed_reader(sim, heard[i]))
            feed_reader(sim, heard[i]);
    }
}

static gint64 reader_ticks_at(const Simulation *sim)
{
    const ReaderClass *class = sim->reader->class;

    return class->deadline ? class->deadline(sim->reader) : NEVER;
}

static void tick_reader(Simulation *sim)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    Reply reply = {.bytes = bytes};

    sim->reader->class->tick(sim->reader, sim->now, &reply);
    send_reply(sim, &reply);
    if (reply.event)
        sim->hooks.event(reply.event, sim->hooks.user_data);
}

static gint64 host_byte_starts_at(const Simulation *sim)
{
    gint64 start = wire_next_start(&sim->to_reader, sim->now);

    return flow_controlled(sim) ? cts_at(sim, start) : start;
}

static void start_host_byte(Simulation *sim)
{
    sim->listening = !sim->reader->class->listens_at || cts_at(sim, sim->now) == sim->now;
    wire_start(&sim->to_reader, sim->now);
}

static gint64 reply_byte_starts_at(const Simulation *sim)
{
    return wire_next_start(&sim->to_host, sim->now);
}

static void start_reply_byte(Simulation *sim)
{
    wire_start(&sim->to_host, sim->now);
}

typedef struct {
    gint64 (*due)(const Simulation *sim);
    void (*play)(Simulation *sim);
} Step;

static const Step steps[] = {
    {reply_byte_ends_at, end_reply_byte},   {batch_leaves_at, hand_over_batch},
    {host_byte_ends_at, end_host_byte},     {reader_ticks_at, tick_reader},
    {host_byte_starts_at, start_host_byte}, {reply_byte_starts_at, start_reply_byte},
};

static const Step *next_step(const Simulation *sim, gint64 *when)
{
    const Step *next = NULL;

    *when = NEVER;
    for (gsize i = 0; sim->powered && i < G_N_ELEMENTS(steps); i++) {
        gint64 due = steps[i].due(sim);

        due = MAX(due, sim->now);
        if (due < *when) {
            *when = due;
            next = &steps[i];
        }
    }
    return next;
}

gint64 simulation_deadline(const Simulation *sim)
{
    gint64 when = NEVER;

    next_step(sim, &when);
    return when;
}

void simulation_advance(Simulation *sim, gint64 until)
{
    const Step *step = NULL;
    gint64 when = NEVER;

    while ((step = next_step(sim, &when)) && when <= until) {
        sim->now = when;
        step->play(sim);
    }
    sim->now = until;
}

void simulation_describe(const Simulation *sim, GString *json)
{
    const ReaderClass *class = sim->reader->class;
    GHashTableIter counts;
    gpointer name = NULL;
    gpointer count = NULL;
    guint tag_writes = 0;

    json_add(json, "{\"driver\": \"%s\"", class->name);
    json_add_bool(json, "plugged", sim->powered);
    json_add_bool(json, "open", sim->host.open);
    json_add_bool(json, "crtscts", sim->host.crtscts);
    json_add_bool(json, "cts", sim->powered && cts_at(sim, sim->now) == sim->now);
    json_add(json, "\"baud\": %u, \"opens\": %u", sim->host.baud, sim->opens);
    json_add(json, "\"bytes_received\": %u, \"bytes_lost\": %u, \"bytes_waiting\": %u",
             sim->bytes_received, sim->bytes_lost, sim->to_reader.waiting->len);
    json_add(json, "\"bytes_sent\": %u, \"triggers\": %u", sim->bytes_sent, sim->triggers.length);
    json_add(json, "\"commands\": %u, \"command_counts\": {", sim->commands);
    g_hash_table_iter_init(&counts, sim->command_counts);
    while (g_hash_table_iter_next(&counts, &name, &count))
        json_add(json, "\"%s\": %u", (const char *)name, *(guint *)count);
    g_string_append(json, "}, \"tags\": [");
    for (guint i = 0; i < sim->environment.tags->len; i++) {
        const Tag *tag = sim->environment.tags->pdata[i];

        tag_describe(tag, json);
        tag_writes += tag->writes;
    }
    g_string_append_printf(json, "], \"tag_writes\": %u", tag_writes);
    if (!class->eeprom)
        json_add(json, "\"eeprom_writes\": 0");
    if (class->describe)
        class->describe(sim->reader, json);
    g_string_append_c(json, '}');
}
