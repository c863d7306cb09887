/* The course of a night: its clock, and the stalls, outages and replugs that punctuate it. */
#include "tests/virtual/night.h"

#include "protocols/driver-lookup.h"
#include "tests/virtual/cable.h"
#include "tests/virtual/clients.h"
#include "tests/virtual/job.h"
#include "tests/virtual/machine.h"

#define RECOVERY SECONDS(2)
/* A TagTracer that missed its return to auto mode is silent until the next check on it. */
#define TAG_RECOVERY SECONDS(4)
#define SLOW_RECOVERY SECONDS(60)
#define MOST_STEPS_IN_NO_TIME 1000
#define BREACHES_TO_TELL 20

typedef enum {
    WEATHER_CLEAR,
    WEATHER_SILENT,
    WEATHER_UNPLUGGED,
    WEATHER_CLEARING,
} Weather;

Night night;

static struct {
    RfidWorld world;
    Weather weather;
    gint64 changes_at, cleared_at;
    gboolean was_busy; /* A call under way as the line cleared goes before the next scan */
    gboolean was_ready;
    gint64 stalled_until;
    guint steps_in_no_time;
    guint8 eeprom[EEPROM_BYTES];
} course;

guint night_roll(guint low, guint high)
{
    return low + g_rand_int(night.dice) % (high - low + 1);
}

gboolean night_chance(guint one_in)
{
    return night_roll(1, one_in) == 1;
}

gint64 night_after_ms(guint low, guint high)
{
    return night.now + night_roll(1000 * low, 1000 * high);
}

gboolean night_has_checksums(void)
{
    const ReaderClass *model = night.sim->reader->class;

    return model != &tagtracer_class && model != &rwd_qt_class && model != &parallax_class;
}

static void say(const char *prefix, const char *format, va_list args) G_GNUC_PRINTF(2, 0);

static void say(const char *prefix, const char *format, va_list args)
{
    g_autofree char *text = g_strdup_vprintf(format, args);

    g_print("# %.4f %s%s\n", (double)night.now / G_USEC_PER_SEC, prefix, text);
}

void night_trace(const char *format, ...)
{
    va_list args;

    if (!night.plan.is_traced)
        return;
    va_start(args, format);
    say("", format, args);
    va_end(args);
}

void night_breach(const char *format, ...)
{
    g_autofree char *prefix =
        g_strdup_printf("BREACH in %s, seed %u: ", night.plan.scenario->name, night.plan.seed);
    va_list args;

    if (night.tally.breaches++ >= BREACHES_TO_TELL)
        return;
    va_start(args, format);
    say(prefix, format, args);
    va_end(args);
}

void night_digest(const void *bytes, gsize len)
{
    night.tally.digest += night.now;
    for (gsize i = 0; i < len; i++)
        night.tally.digest = 33 * night.tally.digest + ((const guint8 *)bytes)[i];
}

static void on_settled(gpointer data)
{
}

static void plug_in(void)
{
    const Scenario *scenario = night.plan.scenario;
    const char *driver = scenario->driver ? scenario->driver : scenario->model;

    cable_set_plugged(TRUE);
    night.line = rfid_line_new("virtual", &course.world, on_settled, NULL);
    for (guint i = 0; i < night.n_spots; i++) {
        g_autoptr(RfidSpec) spec = rfid_spec_new("door", "virtual", rfid_driver_find(driver, NULL));

        spec->station = night.spots[i].record->station;
        spec->confirm = scenario->confirm;
        rfid_line_add(night.line, spec, night.spots[i].record);
    }
}

/* A garbled command can program an RWD QT, which is then no longer the reader under test. */
static gboolean repair_eeprom(void)
{
    Reader *reader = night.sim->reader;

    if (!reader->class->eeprom ||
        memcmp(reader->class->eeprom(reader), course.eeprom, EEPROM_BYTES) == 0)
        return FALSE;
    for (guint address = 0; address < EEPROM_BYTES; address++)
        reader->class->preset_eeprom(reader, address, course.eeprom[address]);
    return TRUE;
}

static void begin_trouble(void)
{
    guint choice = repair_eeprom() ? 9 : night_roll(0, 9);

    course.changes_at = night_after_ms(100, night_chance(20) ? 90000 : 6000);
    if (choice < 5) {
        night.tally.stalls++;
        course.stalled_until = night_after_ms(20, 3000);
        course.changes_at = night_after_ms(5000, 30000);
        night_trace("the daemon stalls");
    } else if (choice < 8) {
        night.tally.outages++;
        course.weather = WEATHER_SILENT;
        night.sim->environment.faults.left[FAULT_SILENCE] = FAULT_FOREVER;
        night_trace("the line goes dead");
    } else {
        night.tally.replugs++;
        course.weather = WEATHER_UNPLUGGED;
        cable_set_plugged(FALSE);
        night_trace("unplugged");
    }
}

static void clear_up(void)
{
    night_trace("the line clears");
    night.sim->environment.faults = (Faults){0};
    if (course.weather == WEATHER_UNPLUGGED)
        plug_in();
    course.weather = WEATHER_CLEARING;
    course.cleared_at = night.now;
    course.was_busy = jobs_pending() > 0;
    course.changes_at = night.now + RECOVERY;
    course.was_ready = FALSE;
    night.is_recovering = TRUE;
}

static void end_recovery(void)
{
    night.is_recovering = FALSE;
    course.weather = WEATHER_CLEAR;
    course.changes_at = night_after_ms(5000, 30000);
}

/* A reader that has not yet noticed the outage is ready too, so it is the deadline that counts. */
static void follow_recovery(void)
{
    gboolean is_ready = TRUE;
    gboolean is_known = TRUE;

    for (guint i = 0; i < night.n_spots; i++) {
        is_ready &= field_is_ready(&night.spots[i]);
        is_known &= course.was_busy || field_is_known(&night.spots[i]);
    }
    if (is_ready && !course.was_ready)
        night.tally.slowest_recovery =
            MAX(night.tally.slowest_recovery, night.now - course.cleared_at);
    course.was_ready = is_ready;

    gint64 waited = night.now - course.cleared_at;
    gboolean is_slow = night.plan.scenario->is_slow;
    if (waited < RECOVERY)
        return;
    if (is_ready && is_known) {
        end_recovery();
    } else if (waited >= (is_slow ? SLOW_RECOVERY : is_ready ? TAG_RECOVERY : RECOVERY)) {
        night_breach("%s in time after the line cleared",
                     is_ready ? "the tag is not reported" : "the reader is not ready");
        end_recovery();
    } else {
        course.changes_at = night.now + RFID_MS(100);
    }
}

static void tick_weather(void)
{
    if (course.weather == WEATHER_CLEARING)
        follow_recovery();
    else if (night.now >= course.changes_at && course.weather == WEATHER_CLEAR)
        begin_trouble();
    else if (night.now >= course.changes_at)
        clear_up();
}

static void advance_clock(void)
{
    gint64 daemon = MIN(cable_daemon_deadline(), machine_deadline(course.world.store));
    gint64 next = MAX(MIN(daemon, clients_deadline()), course.stalled_until);

    next = MIN(next, MIN(cable_reader_deadline(), course.changes_at));
    for (guint i = 0; i < night.n_spots; i++)
        next = MIN(next, night.spots[i].change_at);
    course.steps_in_no_time = next > night.now ? 0 : course.steps_in_no_time + 1;
    if (course.steps_in_no_time == MOST_STEPS_IN_NO_TIME)
        night_breach("the daemon spins");
    night.now = MAX(next, night.now + (course.steps_in_no_time >= MOST_STEPS_IN_NO_TIME));
}

static void step(void)
{
    advance_clock();
    cable_run_reader();
    for (guint i = 0; i < night.n_spots; i++) {
        Spot *spot = &night.spots[i];

        jobs_inspect(spot->badges->pdata[spot->turn % spot->badges->len]);
        field_tick(spot);
    }
    if (night.now >= course.stalled_until) {
        clients_tick();
        machine_tick(course.world.store);
        cable_run_daemon();
    }
    if (night.line && !rfid_line_readers(night.line)->len && !rfid_line_is_open(night.line))
        g_clear_pointer(&night.line, rfid_line_free);
    tick_weather();
}

static void set_up_reader(const Scenario *scenario)
{
    g_auto(GStrv) settings = g_strsplit(scenario->settings ? scenario->settings : "", " ", -1);
    Reader *reader = night.sim->reader;

    for (GStrv setting = settings; *setting; setting++) {
        g_auto(GStrv) parts = g_strsplit(*setting, "=", 2);
        g_autoptr(GError) error = NULL;

        if (g_ascii_isdigit(parts[0][0]))
            reader->class->preset_eeprom(reader, g_ascii_strtoull(parts[0], NULL, 10),
                                         g_ascii_strtoull(parts[1], NULL, 16));
        else
            settings_set(&night.sim->environment.settings, parts[0], parts[1], &error);
        g_assert_no_error(error);
    }
    if (reader->class->eeprom)
        memcpy(course.eeprom, reader->class->eeprom(reader), EEPROM_BYTES);
}

static void dusk(const Plan *plan)
{
    const Scenario *scenario = plan->scenario;

    night = (Night){.plan = *plan,
                    .dice = g_rand_new_with_seed(plan->seed),
                    .now = SECONDS(100),
                    .sim = simulation_new(reader_class_find(scenario->model), (SimulationHooks){0}),
                    .n_spots = MAX(scenario->stations, 1)};
    memset(&course, 0, sizeof course);
    course.world = (RfidWorld){.store = rfid_store_open(NULL), .listener = &field_listener};
    course.changes_at = plan->is_calm ? RFID_NEVER : night_after_ms(10000, 30000);
    night.sim->now = night.now;
    set_up_reader(scenario);
    for (guint i = 0; i < night.n_spots; i++) {
        night.spots[i].station = scenario->stations ? i + 1 : 255;
        night.spots[i].record = rfid_record_new("virtual", scenario->stations ? i + 1 : 0);
        field_init(&night.spots[i]);
    }
    cable_init();
    clients_init();
    plug_in();
}

static guint count_commands(const char *name)
{
    const guint *count = g_hash_table_lookup(night.sim->command_counts, name);

    return count ? *count : 0;
}

static void dawn(void)
{
    for (guint i = 0; i < night.n_spots; i++)
        if (night.spots[i].reader)
            rfid_line_dismiss(night.line, night.spots[i].reader, "The daemon is stopping.");
    course.weather = WEATHER_CLEAR;
    course.changes_at = RFID_NEVER;
    for (gint64 limit = MAX(night.now, course.stalled_until) + SECONDS(2); night.line; step())
        g_assert_cmpint(night.now, <, limit);
    jobs_review(TRUE);

    night.tally.eeprom_writes = count_commands("program-eeprom") + count_commands("reader-type") +
                                count_commands("factory-reset");
    for (guint i = 0; i < night.n_spots; i++) {
        field_clear(&night.spots[i]);
        rfid_record_free(night.spots[i].record);
    }
    cable_clear();
    rfid_store_free(course.world.store);
    simulation_free(night.sim);
    g_rand_free(night.dice);
}

Tally night_run(const Plan *plan)
{
    dusk(plan);
    for (gint64 end = night.now + plan->duration;
         plan->duration ? night.now < end : night.tally.exchanges < plan->exchanges;)
        step();
    dawn();
    return night.tally;
}
