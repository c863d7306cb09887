/*
 * Drivers, presence, queue and operations through damaged trials, on a virtual clock.
 *
 * "-m slow" plays the long trials. RFIDD_SEED chooses the first seed, RFIDD_EXCHANGES the length
 * of each trial, RFIDD_ONE_IN how few exchanges are damaged, and RFIDD_TRACE=1 prints every byte
 * and event.
 */
#include "tests/virtual/trial.h"

#define ONE_IN 100
#define QUICK_EXCHANGES 1500
#define LONG_EXCHANGES 250000

#define LF1S_TAGS "em4100 hitag-s hitag1"
#define TAGTRACER_TAGS "em4100 em4x50 em4x50 hitag1 hitag2 hitag-s"
#define PN532_TAGS "ntag ntag ntag ntag mifare-classic iso14443-4"
#define RWD_QT_TAGS "hitag-s hitag1"

/* A setting whose name is a number is a byte of the RWD QT's EEPROM. */
static const Scenario scenarios[] = {
    {.name = "lf1s", .model = "lf1s", .tags = LF1S_TAGS},
    {.name = "lf1s-odd",
     .model = "lf1s",
     .tags = LF1S_TAGS,
     .settings =
         "selected-answers=off select-needs-request=on bad-frame=fail beep-blocks=on echo=on"},
    {.name = "lf1s-stations",
     .model = "lf1s",
     .tags = LF1S_TAGS,
     .settings = "stations=1,2",
     .stations = 2,
     .is_slow = TRUE},
    {.name = "lf1s-slow-write",
     .model = "lf1s",
     .tags = LF1S_TAGS,
     .settings = "slow-command=hitag-s-write-page:1100 tag-config=power-up writes-page-1=off",
     .is_slow = TRUE},
    {.name = "lf1s-auto", .model = "lf1s", .tags = LF1S_TAGS, .driver = "auto", .is_slow = TRUE},
    {.name = "tagtracer", .model = "tagtracer", .tags = TAGTRACER_TAGS},
    {.name = "tagtracer-odd",
     .model = "tagtracer",
     .tags = TAGTRACER_TAGS,
     .settings = "wake-runs=on line-before-s=on login-outlives-auto=off wrong-password=L "
                 "write-echo=10 default-login=on"},
    {.name = "tagtracer-slow-types",
     .model = "tagtracer",
     .tags = TAGTRACER_TAGS,
     .settings = "slow-type=hitag2:350 tag-config=power-up",
     .is_slow = TRUE},
    {.name = "rwd-qt", .model = "rwd-qt", .tags = RWD_QT_TAGS},
    {.name = "rwd-qt-odd",
     .model = "rwd-qt",
     .tags = RWD_QT_TAGS,
     .settings = "reply-after-delay=on unknown-command=error hitag-s-order=air bit0=on",
     .is_slow = TRUE},
    {.name = "rwd-qt-hitag2", .model = "rwd-qt", .tags = "hitag2", .settings = "17=01"},
    {.name = "rwd-qt-em4100", .model = "rwd-qt", .tags = "em4100", .settings = "17=03"},
    {.name = "rwd-qt-mcrf200", .model = "rwd-qt", .tags = "mcrf200", .settings = "16=00 17=03"},
    {.name = "pn532", .model = "pn532", .tags = PN532_TAGS},
    {.name = "pn532-odd",
     .model = "pn532",
     .tags = PN532_TAGS,
     .settings = "ack=last while-busy=abort every-other-poll=on"},
    {.name = "pn532-auto", .model = "pn532", .tags = PN532_TAGS, .driver = "auto", .is_slow = TRUE},
    {.name = "rdm6300", .model = "rdm6300", .tags = "em4100"},
    {.name = "rdm630", .model = "rdm630", .tags = "em4100"},
    {.name = "id12", .model = "id12", .tags = "em4100"},
    {.name = "parallax", .model = "parallax", .tags = "em4100"},
    {.name = "7941e", .model = "7941e", .tags = "em4100"},
    {.name = "em18", .model = "em18", .tags = "em4100"},
};

static guint number_from(const char *variable, guint otherwise)
{
    const char *text = g_getenv(variable);
    g_autoptr(GError) error = NULL;
    guint64 number = otherwise;

    if (text)
        g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT, &number, &error);
    g_assert_no_error(error);
    return number;
}

static Plan plan_for(const Scenario *scenario)
{
    return (Plan){.scenario = scenario,
                  .seed = number_from("RFIDD_SEED", 1),
                  .exchanges = number_from("RFIDD_EXCHANGES",
                                           g_test_slow() ? LONG_EXCHANGES : QUICK_EXCHANGES),
                  .one_in = number_from("RFIDD_ONE_IN", ONE_IN),
                  .is_traced = number_from("RFIDD_TRACE", 0)};
}

static void report(const Plan *plan, const Totals *totals)
{
    g_test_message("%s, seed %u: %u exchanges, %u damaged; %u stalls, %u outages, %u replugs; back "
                   "within %.2f s",
                   plan->scenario->name, plan->seed, totals->exchanges, totals->damaged,
                   totals->stalls, totals->outages, totals->replugs,
                   (double)totals->slowest_recovery / G_USEC_PER_SEC);
    g_test_message(
        "  %u presentations, %u arrivals; %u calls, %u reads, %u writes, %u cut short, %u torn",
        totals->presentations, totals->arrivals, totals->calls, totals->reads, totals->writes,
        totals->failed_writes, totals->torn_writes);
    g_test_message(
        "  unseen: %u invented IDs, %u misnamed; %u wrong of %u pages read; %u EEPROM writes",
        totals->invented_ids, totals->misnamed, totals->wrong_reads, totals->pages_read,
        totals->eeprom_writes);
    g_test_message(
        "  %u stray of %u write commands, %u to settings: %u pages restored, %u named in an error, "
        "%u not named in an error, %u in calls that succeeded; %u settings left changed",
        totals->stray_writes, totals->write_commands, totals->strays_to_settings,
        totals->strays_undone, totals->strays_named, totals->strays_unnamed,
        totals->strays_in_good_calls, totals->settings_left_changed);
}

/* An odd seed has a bridge with low latency, and an even one a bridge without. */
static void test_invariants_hold_through_a_damaged_trial(gconstpointer scenario)
{
    Plan plan = plan_for(scenario);

    for (guint i = 0; i < 2; i++, plan.seed++) {
        Totals totals = trial_run(&plan);

        report(&plan, &totals);
        if (totals.violations || !totals.damaged || !totals.arrivals)
            g_test_fail();
    }
}

static void test_each_presentation_arrives_once_on_a_sound_line(gconstpointer scenario)
{
    Plan plan = plan_for(scenario);

    plan.one_in = 0;
    plan.is_calm = TRUE;
    plan.exchanges /= g_test_slow() ? 10 : 2;

    Totals totals = trial_run(&plan);
    report(&plan, &totals);
    /* The trial may end just as a tag comes to each station. */
    if (totals.violations || totals.eeprom_writes || totals.arrivals > totals.presentations ||
        totals.arrivals + MOST_ANTENNAS < totals.presentations)
        g_test_fail();
}

static void test_same_seed_gives_the_same_trial(void)
{
    Plan plan = plan_for(&scenarios[0]);

    plan.exchanges = QUICK_EXCHANGES;

    Totals first = trial_run(&plan);
    g_assert_cmpuint(first.writes, >, 0);
    g_assert_cmpuint(trial_run(&plan).digest, ==, first.digest);
    plan.seed += 2;
    g_assert_cmpuint(trial_run(&plan).digest, !=, first.digest);
}

/* This shows that the check for invented IDs can fail. */
static void test_one_read_without_a_checksum_invents_ids(void)
{
    static const Scenario credulous = {.name = "parallax with Confirm=1, as intended",
                                       .model = "parallax",
                                       .tags = "em4100",
                                       .confirm = 1};
    Plan plan = {.scenario = &credulous, .seed = 1, .exchanges = 30000, .one_in = 10};

    g_assert_cmpuint(trial_run(&plan).violations, >, 0);
}

static void test_day_of_polling_never_writes_the_eeprom(void)
{
    /* To be quick, its polling delay is 2 s and is not skipped. */
    static const Scenario sleepy = {.name = "rwd-qt-sleepy",
                                    .model = "rwd-qt",
                                    .tags = RWD_QT_TAGS,
                                    .settings = "0=90 skip-delay=off",
                                    .is_slow = TRUE};
    static const Scenario factory = {.name = "rwd-qt", .model = "rwd-qt", .tags = RWD_QT_TAGS};
    Plan plan = {.scenario = g_test_slow() ? &factory : &sleepy,
                 .seed = 2,
                 .duration = SECONDS(24 * 60 * 60),
                 .has_no_clients = TRUE,
                 .is_traced = number_from("RFIDD_TRACE", 0)};
    Totals totals = trial_run(&plan);

    report(&plan, &totals);
    g_assert_cmpuint(totals.violations, ==, 0);
    g_assert_cmpuint(totals.exchanges, >, 20000);
    g_assert_cmpuint(totals.replugs, >, 100);
    g_assert_cmpuint(totals.arrivals, >, 100);
    g_assert_cmpuint(totals.eeprom_writes, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(scenarios); i++) {
        g_autofree char *bad = g_strconcat("/invariants-hold/", scenarios[i].name, NULL);
        g_autofree char *calm = g_strconcat("/each-tag-arrives-once/", scenarios[i].name, NULL);

        g_test_add_data_func(bad, &scenarios[i], test_invariants_hold_through_a_damaged_trial);
        g_test_add_data_func(calm, &scenarios[i],
                             test_each_presentation_arrives_once_on_a_sound_line);
    }
    g_test_add_func("/same-seed-gives-the-same-trial", test_same_seed_gives_the_same_trial);
    g_test_add_func("/one-read-without-a-checksum-invents-ids",
                    test_one_read_without_a_checksum_invents_ids);
    g_test_add_func("/day-of-polling-never-writes-the-eeprom",
                    test_day_of_polling_never_writes_the_eeprom);
    return g_test_run();
}
