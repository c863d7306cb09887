/* rfid-sim: plays a serial RFID reader and its tags on a pseudo-terminal. */
#include "loop.h"
#include "replay/replay.h"
#include "text.h"

#include <fcntl.h>
#include <locale.h>
#include <unistd.h>

enum {
    EXIT_USAGE = 2
};

typedef struct {
    char *link;
    char *speed;
    GStrv settings;
    gboolean version;
    const ReaderClass *class;
    const char *recording; /* instead of a class */
} Arguments;

static void arguments_clear(Arguments *arguments)
{
    g_free(arguments->link);
    g_free(arguments->speed);
    g_strfreev(arguments->settings);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

static gboolean parse_arguments(int argc, char **argv, Arguments *arguments, GError **error)
{
    const GOptionEntry entries[] = {
        {"link", 0, 0, G_OPTION_ARG_FILENAME, &arguments->link,
         "Keep a symbolic link to the port at PATH", "PATH"},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &arguments->settings,
         "Change a setting; may be repeated", "NAME=VALUE"},
        {"speed", 0, 0, G_OPTION_ARG_STRING, &arguments->speed, "Run N times as fast", "N"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &arguments->version, "Print the version", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new("DRIVER | replay FILE");
    g_autofree char *names = reader_class_names();
    g_autofree char *description = g_strdup_printf(
        "Drivers: %s\n\n"
        "It prints the port's path, then takes commands on standard input; \"help\" lists them.\n"
        "\"replay\" plays the reader's side of a file from \"rfidctl record\".\n"
        "Example:\n  echo place em4100 01026F6C3A | rfid-sim lf1s --link /tmp/reader\n",
        names);

    g_option_context_set_summary(context, "Simulate a serial RFID reader on a pseudo-terminal.");
    g_option_context_set_description(context, description);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, error))
        return FALSE;
    if (arguments->version)
        return TRUE;
    if (argc > 1 && g_str_equal(argv[1], "replay")) {
        arguments->recording = argv[2];
        return argc == 3 || fail(error, "replay takes one file, as \"rfidctl record\" writes it");
    }
    if (argc != 2)
        return fail(error, "name one driver: %s", names);
    arguments->class = reader_class_find(argv[1]);
    return arguments->class ||
           fail(error, "there is no driver \"%s\"; choose from %s", argv[1], names);
}

static gboolean apply_settings(const Arguments *arguments, Settings *settings, GError **error)
{
    for (char **pair = arguments->settings; pair && *pair; pair++) {
        g_auto(GStrv) parts = g_strsplit(*pair, "=", 2);

        if (g_strv_length(parts) != 2)
            return fail(error, "--set takes NAME=VALUE, not \"%s\"", *pair);
        if (!settings_set(settings, parts[0], parts[1], error))
            return FALSE;
    }
    return !arguments->speed || settings_set(settings, "speed", arguments->speed, error);
}

/* Started with one of these closed, we would take a descriptor of our own for it. */
static void fill_standard_descriptors(void)
{
    int fd = -1;

    do
        fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

static int report(const GError *error, int status)
{
    g_printerr("rfid-sim: %s\n", error->message);
    if (status == EXIT_USAGE)
        g_printerr("Try \"rfid-sim --help\".\n");
    return status;
}

int main(int argc, char **argv)
{
    g_auto(Arguments) arguments = {0};
    g_autoptr(GError) error = NULL;
    g_autoptr(Replay) replay = NULL;
    Control control = {0};

    setlocale(LC_ALL, "");
    fill_standard_descriptors();
    if (!parse_arguments(argc, argv, &arguments, &error))
        return report(error, EXIT_USAGE);
    if (arguments.version) {
        g_print("rfid-sim %s\n", RFIDD_VERSION);
        return EXIT_SUCCESS;
    }

    if (arguments.recording) {
        Recording *recording = recording_load(arguments.recording, &error);

        if (!recording)
            return report(error, EXIT_FAILURE);
        replay = replay_new(recording);
        arguments.class = replay_class(replay);
    }

    g_autoptr(Simulation) sim = simulation_new(arguments.class, loop_hooks(&control));
    if (!apply_settings(&arguments, &sim->environment.settings, &error))
        return report(error, EXIT_USAGE);

    loop_block_signals();
    g_autoptr(Pty) pty = pty_new(arguments.link, &error);
    if (!pty || !pty_plug(pty, &error))
        return report(error, EXIT_FAILURE);

    control.sim = sim;
    control.pty = pty;
    simulation_power(sim, TRUE);
    loop_run(&control);
    return EXIT_SUCCESS;
}
