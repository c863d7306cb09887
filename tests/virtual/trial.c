/* The run of a trial: its clock, and the stalls, outages and replugs that punctuate it. */
#include "tests/virtual/trial.h"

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
#define VIOLATIONS_TO_TELL 20

typedef enum {
    LINE_GOOD,
    LINE_SILENT,
    LINE_UNPLUGGED,
    LINE_RECOVERING,
} LineCondition;

Trial trial;

static struct {
    RfidReaderContext context;
    LineCondition condition;
    gint64 changes_at, cleared_at;
    gboolean was_busy; /* A call under way as the line cleared goes before the next scan */
    gboolean was_ready;
    gint64 stalled_until;
    guint steps_in_no_time;
    guint8 eeprom[EEPROM_BYTES];
} run;

guint trial_roll(guint low, guint high)
{
    return low + g_rand_int(trial.random) % (high - low + 1);
}

gboolean trial_chance(guint one_in)
{
    return trial_roll(1, one_in) == 1;
}

gint64 trial_after_ms(guint low, guint high)
{
    return trial.now + trial_roll(1000 * low, 1000 * high);
}

gboolean trial_has_checksums(void)
{
    const ReaderClass *model = trial.sim->reader->class;

    return model != &tagtracer_class && model != &rwd_qt_class && model != &parallax_class;
}

static void say(const char *prefix, const char *format, va_list args) G_GNUC_PRINTF(2, 0);

static void say(const char *prefix, const char *format, va_list args)
{
    g_autofree char *text = g_strdup_vprintf(format, args);

    g_print("# %.4f %s%s\n", (double)trial.now / G_USEC_PER_SEC, prefix, text);
}

void trial_trace(const char *format, ...)
{
    va_list args;

    if (!trial.plan.is_traced)
        return;
    va_start(args, format);
    say("", format, args);
    va_end(args);
}

void trial_violation(const char *format, ...)
{
    g_autofree char *prefix =
        g_strdup_printf("VIOLATION in %s, seed %u: ", trial.plan.scenario->name, trial.plan.seed);
    va_list args;

    if (trial.totals.violations++ >= VIOLATIONS_TO_TELL)
        return;
    va_start(args, format);
    say(prefix, format, args);
    va_end(args);
}

void trial_digest(const void *bytes, gsize len)
{
    trial.totals.digest += trial.now;
    for (gsize i = 0; i < len; i++)
        trial.totals.digest = 33 * trial.totals.digest + ((const guint8 *)bytes)[i];
}

static void on_settled(gpointer data)
{
}

static void plug_in(void)
{
    const Scenario *scenario = trial.plan.scenario;
    const char *driver = scenario->driver ? scenario->driver : scenario->model;

    cable_set_plugged(TRUE);
    trial.line = rfid_line_new("virtual", &run.context, on_settled, NULL);
    for (guint i = 0; i < trial.n_antennas; i++) {
        g_autoptr(RfidSpec) spec = rfid_spec_new("door", "virtual", rfid_driver_find(driver, NULL));

        spec->station = trial.antennas[i].profile->station;
        spec->confirm = scenario->confirm;
        rfid_line_add(trial.line, spec, trial.antennas[i].profile);
    }
}

/* A garbled command can program an RWD QT, which is then no longer the reader under test. */
static gboolean repair_eeprom(void)
{
    Reader *reader = trial.sim->reader;

    if (!reader->class->eeprom ||
        memcmp(reader->class->eeprom(reader), run.eeprom, EEPROM_BYTES) == 0)
        return FALSE;
    for (guint address = 0; address < EEPROM_BYTES; address++)
        reader->class->preset_eeprom(reader, address, run.eeprom[address]);
    return TRUE;
}

static void begin_trouble(void)
{
    guint choice = repair_eeprom() ? 9 : trial_roll(0, 9);

    run.changes_at = trial_after_ms(100, trial_chance(20) ? 90000 : 6000);
    if (choice < 5) {
        trial.totals.stalls++;
        run.stalled_until = trial_after_ms(20, 3000);
        run.changes_at = trial_after_ms(5000, 30000);
        trial_trace("the daemon stalls");
    } else if (choice < 8) {
        trial.totals.outages++;
        run.condition = LINE_SILENT;
        trial.sim->environment.faults.left[FAULT_SILENCE] = FAULT_FOREVER;
        trial_trace("the line goes dead");
    } else {
        trial.totals.replugs++;
        run.condition = LINE_UNPLUGGED;
        cable_set_plugged(FALSE);
        trial_trace("unplugged");
    }
}

static void end_trouble(void)
{
    trial_trace("the line clears");
    trial.sim->environment.faults = (Faults){0};
    if (run.condition == LINE_UNPLUGGED)
        plug_in();
    run.condition = LINE_RECOVERING;
    run.cleared_at = trial.now;
    run.was_busy = jobs_pending() > 0;
    run.changes_at = trial.now + RECOVERY;
    run.was_ready = FALSE;
    trial.is_recovering = TRUE;
}

static void end_recovery(void)
{
    trial.is_recovering = FALSE;
    run.condition = LINE_GOOD;
    run.changes_at = trial_after_ms(5000, 30000);
}

/* A reader that has not yet noticed the outage is ready too, so it is the deadline that counts. */
static void follow_recovery(void)
{
    gboolean is_ready = TRUE;
    gboolean is_known = TRUE;

    for (guint i = 0; i < trial.n_antennas; i++) {
        is_ready &= field_is_ready(&trial.antennas[i]);
        is_known &= run.was_busy || field_is_known(&trial.antennas[i]);
    }
    if (is_ready && !run.was_ready)
        trial.totals.slowest_recovery =
            MAX(trial.totals.slowest_recovery, trial.now - run.cleared_at);
    run.was_ready = is_ready;

    gint64 waited = trial.now - run.cleared_at;
    gboolean is_slow = trial.plan.scenario->is_slow;
    if (waited < RECOVERY)
        return;
    if (is_ready && is_known) {
        end_recovery();
    } else if (waited >= (is_slow ? SLOW_RECOVERY : is_ready ? TAG_RECOVERY : RECOVERY)) {
        trial_violation("%s in time after the line cleared",
                        is_ready ? "the tag is not reported" : "the reader is not ready");
        end_recovery();
    } else {
        run.changes_at = trial.now + RFID_MS(100);
    }
}

static void tick_condition(void)
{
    if (run.condition == LINE_RECOVERING)
        follow_recovery();
    else if (trial.now >= run.changes_at && run.condition == LINE_GOOD)
        begin_trouble();
    else if (trial.now >= run.changes_at)
        end_trouble();
}

static void advance_clock(void)
{
    gint64 daemon = MIN(cable_daemon_deadline(), machine_deadline(run.context.store));
    gint64 next = MAX(MIN(daemon, clients_deadline()), run.stalled_until);

    next = MIN(next, MIN(cable_reader_deadline(), run.changes_at));
    for (guint i = 0; i < trial.n_antennas; i++)
        next = MIN(next, trial.antennas[i].change_at);
    run.steps_in_no_time = next > trial.now ? 0 : run.steps_in_no_time + 1;
    if (run.steps_in_no_time == MOST_STEPS_IN_NO_TIME)
        trial_violation("the daemon spins");
    trial.now = MAX(next, trial.now + (run.steps_in_no_time >= MOST_STEPS_IN_NO_TIME));
}

static void step(void)
{
    advance_clock();
    cable_run_reader();
    for (guint i = 0; i < trial.n_antennas; i++) {
        Antenna *antenna = &trial.antennas[i];

        jobs_inspect(antenna->badges->pdata[antenna->turn % antenna->badges->len]);
        field_tick(antenna);
    }
    if (trial.now >= run.stalled_until) {
        clients_tick();
        machine_tick(run.context.store);
        cable_run_daemon();
    }
    if (trial.line && !rfid_line_readers(trial.line)->len && !rfid_line_is_open(trial.line))
        g_clear_pointer(&trial.line, rfid_line_free);
    tick_condition();
}

static void set_up_reader(const Scenario *scenario)
{
    g_auto(GStrv) settings = g_strsplit(scenario->settings ? scenario->settings : "", " ", -1);
    Reader *reader = trial.sim->reader;

    for (GStrv setting = settings; *setting; setting++) {
        g_auto(GStrv) parts = g_strsplit(*setting, "=", 2);
        g_autoptr(GError) error = NULL;

        if (g_ascii_isdigit(parts[0][0]))
            reader->class->preset_eeprom(reader, g_ascii_strtoull(parts[0], NULL, 10),
                                         g_ascii_strtoull(parts[1], NULL, 16));
        else
            settings_set(&trial.sim->environment.settings, parts[0], parts[1], &error);
        g_assert_no_error(error);
    }
    if (reader->class->eeprom)
        memcpy(run.eeprom, reader->class->eeprom(reader), EEPROM_BYTES);
}

static void set_up(const Plan *plan)
{
    const Scenario *scenario = plan->scenario;

    trial = (Trial){.plan = *plan,
                    .random = g_rand_new_with_seed(plan->seed),
                    .now = SECONDS(100),
                    .sim = simulation_new(reader_class_find(scenario->model), (SimulationHooks){0}),
                    .n_antennas = MAX(scenario->stations, 1)};
    memset(&run, 0, sizeof run);
    run.context = (RfidReaderContext){.store = rfid_store_open(NULL), .listener = &field_listener};
    run.changes_at = plan->is_calm ? RFID_NEVER : trial_after_ms(10000, 30000);
    trial.sim->now = trial.now;
    set_up_reader(scenario);
    for (guint i = 0; i < trial.n_antennas; i++) {
        trial.antennas[i].station = scenario->stations ? i + 1 : 255;
        trial.antennas[i].profile = rfid_profile_new("virtual", scenario->stations ? i + 1 : 0);
        field_init(&trial.antennas[i]);
    }
    cable_init();
    clients_init();
    plug_in();
}

static guint count_commands(const char *name)
{
    const guint *count = g_hash_table_lookup(trial.sim->command_counts, name);

    return count ? *count : 0;
}

static void tear_down(void)
{
    for (guint i = 0; i < trial.n_antennas; i++)
        if (trial.antennas[i].reader)
            rfid_line_dismiss(trial.line, trial.antennas[i].reader, "The daemon is stopping.");
    run.condition = LINE_GOOD;
    run.changes_at = RFID_NEVER;
    for (gint64 limit = MAX(trial.now, run.stalled_until) + SECONDS(2); trial.line; step())
        g_assert_cmpint(trial.now, <, limit);
    jobs_review(TRUE);

    trial.totals.eeprom_writes = count_commands("program-eeprom") + count_commands("reader-type") +
                                 count_commands("factory-reset");
    for (guint i = 0; i < trial.n_antennas; i++) {
        field_clear(&trial.antennas[i]);
        rfid_profile_free(trial.antennas[i].profile);
    }
    cable_clear();
    rfid_store_free(run.context.store);
    simulation_free(trial.sim);
    g_rand_free(trial.random);
}

Totals trial_run(const Plan *plan)
{
    set_up(plan);
    for (gint64 end = trial.now + plan->duration;
         plan->duration ? trial.now < end : trial.totals.exchanges < plan->exchanges;)
        step();
    tear_down();
    return trial.totals;
}
