/*
 * What a reader at 9600 baud receives when a PN532 is asked for at 115200. The model is a UART that
 * samples the line 16 times in a bit, and keeps bytes whose stop bit is wrong.
 */
#include "tests/unit/pn532-frames.h"
#include "tests/unit/rig.h"

#define TIMINGS 6000
#define FAST_BIT (1.0 / 115200)
#define SLOW_BIT (1.0 / 9600)
#define OVERSAMPLING 16
/* The first bytes of every command that changes a tag or a reader, on any 9600-baud reader. */
#define HARMFUL "PvFWwL\xAA"

/* How the sender's bytes and the receiver's clock lie against each other. */
typedef struct {
    double phase; /* Of the receiver's first look at the line, in its own ticks */
    double clock; /* Its bit time, relative to the right one */
    double gap;   /* Between the sender's bytes, in the sender's bits */
} Timing;

static guint level_at(const GByteArray *sent, const Timing *timing, double time)
{
    double bits = time / FAST_BIT;
    guint index = bits / (10 + timing->gap);
    guint bit = bits - index * (10 + timing->gap);

    if (index >= sent->len || bit > 8)
        return 1;
    return bit ? sent->data[index] >> (bit - 1) & 1 : 0;
}

static gboolean hears_harm(const GByteArray *sent, const Timing *timing)
{
    double tick = SLOW_BIT * timing->clock / OVERSAMPLING;
    double ticks = sent->len * (10 + timing->gap) * FAST_BIT / tick;
    guint last = 1;

    for (guint at = 0; at < ticks; at++) {
        guint level = level_at(sent, timing, (at + timing->phase) * tick);
        guint middle = at + OVERSAMPLING / 2;
        guint byte = 0;

        if (last && !level && !level_at(sent, timing, (middle + timing->phase) * tick)) {
            for (guint bit = 1; bit <= 9; bit++) {
                at = middle + bit * OVERSAMPLING;
                level = level_at(sent, timing, (at + timing->phase) * tick);
                byte |= level << (bit - 1);
            }
            if ((guint8)byte && strchr(HARMFUL, (guint8)byte))
                return TRUE;
        }
        last = level;
    }
    return FALSE;
}

static guint count_harmful_timings(const char *bytes)
{
    g_autoptr(GByteArray) sent = rig_bytes(bytes);
    g_autoptr(GRand) random = g_rand_new_with_seed(532);
    guint count = 0;

    for (guint i = 0; i < TIMINGS; i++) {
        Timing timing = {.phase = g_rand_double(random),
                         .clock = g_rand_double_range(random, 0.98, 1.02)};

        /* Some adapters send two stop bits' worth of idle line. */
        timing.gap = i % 3 / 2.0;
        count += hears_harm(sent, &timing);
    }
    return count;
}

/* Each burst is looked at alone, because the line is idle for several slow bytes between them. */
static void test_silent_port_gets_only_the_opening_and_the_abort(Rig *rig)
{
    g_autoptr(GHashTable) bursts = g_hash_table_new(g_str_hash, g_str_equal);

    rig_submit(rig, RFID_REQUEST_IDENTIFY, .patient = TRUE);
    while (rig->driver->busy) {
        g_hash_table_add(bursts, (gpointer)rig_take_sent(rig));
        g_assert_cmpuint(rig_time_out(rig), >=, 10);
    }
    assert_events(rig, "lost");
    rig_park(rig);
    assert_sent(rig, "");
    g_assert_cmpuint(g_hash_table_size(bursts), ==, 2);
    g_assert_true(g_hash_table_contains(bursts, PN_OPENING));
    g_assert_true(g_hash_table_contains(bursts, PN_ACK));
}

static void test_opening_and_abort_are_harmless_at_any_timing(void)
{
    g_assert_cmpuint(count_harmful_timings(PN_OPENING), ==, 0);
    g_assert_cmpuint(count_harmful_timings(PN_ACK), ==, 0);
}

/* This shows that the model can find harm. */
static void test_opening_with_55_55_can_be_a_write(void)
{
    guint count = count_harmful_timings("5555" PN_WAKE "00000000 0000FF03FDD414011700");

    g_test_message("%u of %u timings", count, TIMINGS);
    g_assert_cmpuint(count, >, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    rig_add("/pn532-opening/silent-port", "pn532",
            test_silent_port_gets_only_the_opening_and_the_abort);
    g_test_add_func("/pn532-opening/harmless", test_opening_and_abort_are_harmless_at_any_timing);
    g_test_add_func("/pn532-opening/55-55", test_opening_with_55_55_can_be_a_write);
    return g_test_run();
}
