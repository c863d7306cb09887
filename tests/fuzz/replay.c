/*
 * Stands in for libFuzzer in ordinary builds, and makes a quick test of a target: its seeds, among
 * them every input that once found a fault, and the same few damaged copies and noises each time.
 */
#include "tests/fuzz/target.h"

#define DAMAGED_COPIES 20
#define NOISES 100
#define LONGEST_NOISE 600

static void replay_seed(const char *path, GRand *dice)
{
    g_autofree char *seed = NULL;
    gsize size = 0;

    g_test_message("%s", path);
    g_assert_true(g_file_get_contents(path, &seed, &size, NULL));
    LLVMFuzzerTestOneInput((guint8 *)seed, size);
    for (guint i = 0; i < DAMAGED_COPIES && size; i++) {
        g_autofree guint8 *copy = g_memdup2(seed, size);
        gsize at = g_rand_int_range(dice, 0, size);

        LLVMFuzzerTestOneInput(copy, at);
        copy[at] = g_rand_int(dice);
        LLVMFuzzerTestOneInput(copy, size);
    }
}

static void test_seeds_and_noise_break_no_rule(gconstpointer seeds)
{
    g_autoptr(GDir) dir = g_dir_open(seeds, 0, NULL);
    g_autoptr(GRand) dice = g_rand_new_with_seed(0);

    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(seeds, name, NULL);

        g_rand_set_seed(dice, g_str_hash(name));
        replay_seed(path, dice);
    }
    g_rand_set_seed(dice, 0);
    for (guint i = 0; i < NOISES; i++) {
        gsize size = g_rand_int_range(dice, 1, LONGEST_NOISE);
        g_autofree guint8 *noise = g_malloc(size);

        for (gsize at = 0; at < size; at++)
            noise[at] = g_rand_int(dice);
        LLVMFuzzerTestOneInput(noise, size);
    }
}

int main(int argc, char **argv)
{
    g_autofree char *path =
        g_strdup_printf("/fuzz/%s/seeds_and_noise_break_no_rule", fuzz_target_name());

    g_test_init(&argc, &argv, NULL);
    if (argc != 2) {
        g_printerr("Usage: %s DIRECTORY-OF-SEEDS\n", argv[0]);
        return 2;
    }
    g_test_add_data_func(path, argv[1], test_seeds_and_noise_break_no_rule);
    return g_test_run();
}
