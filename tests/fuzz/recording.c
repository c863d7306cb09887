/* Fuzzes the parser of recordings, and plays each that it accepts to a host that repeats it. */
#include "simulator/replay/replay.h"
#include "simulator/simulation.h"
#include "tests/fuzz/target.h"

#define STEP (100 * G_TIME_SPAN_MILLISECOND)
#define MOST_COMMANDS 64

static void ignore_event(const char *text, gpointer data)
{
}

static void play(Recording *recording)
{
    g_autoptr(Replay) replay = replay_new(recording);
    g_autoptr(Simulation) sim =
        simulation_new(replay_class(replay), (SimulationHooks){.event = ignore_event});
    const GArray *transfers = recording->transfers;

    simulation_power(sim, TRUE);
    g_assert_cmpint(simulation_deadline(sim), ==, NEVER);
    sim->host.open = TRUE;
    simulation_host_opened(sim);
    /* In order, and then in steps of three. */
    for (guint i = 0; i < MOST_COMMANDS && transfers->len > 0; i++) {
        guint index = i < transfers->len ? i : 3 * i % transfers->len;
        const Transfer *transfer = &g_array_index(transfers, Transfer, index);

        if (transfer->from_host)
            simulation_host_wrote(sim, g_bytes_get_data(transfer->bytes, NULL),
                                  g_bytes_get_size(transfer->bytes));
        simulation_advance(sim, sim->now + STEP);
    }
    simulation_advance(sim, sim->now + 100 * STEP);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autoptr(GBytes) contents = g_bytes_new(data, size);
    g_autoptr(GError) error = NULL;
    Recording *recording = recording_parse("input", contents, &error);

    g_assert_true(!recording != !error);
    if (recording)
        play(recording);
    return 0;
}
