/* The life of a program that passes events from D-Bus to a network: its options, start and end. */
#include "bridge.h"

#include "output.h"
#include "reach.h"

#include <glib-unix.h>
#include <locale.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

/* The units do not restart a program that exits with this. */
#define EXIT_MISTAKE 2

static const OptionSpec common_options[BRIDGE_OPTION_COUNT] = {
    [OPTION_CONFIG] = {"config", 0, "FILE", "Read this configuration"},
    [OPTION_CHECK_CONFIG] = {"check-config", 0, NULL, "Check the configuration, and exit"},
    [OPTION_SESSION] = {"session", 0, NULL, "Use the session bus"},
    [OPTION_HELP] = {"help", 'h', NULL, "Show help"},
    [OPTION_VERSION] = {"version", 0, NULL, "Show the version"},
};

void bridge_set_status(const char *format, ...)
{
    static char *last;
    va_list arguments;

    va_start(arguments, format);
    char *status = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    /* A line break would start another assignment. */
    if (g_strcmp0(g_strdelimit(status, "\n", ' '), last) != 0) {
        note("%s", status);
        sd_notifyf(FALSE, "STATUS=%s", status);
    }
    g_free(last);
    last = status;
}

static gboolean parse_options(const Bridge *bridge, char **argv, GError **error)
{
    static OptionSpec specs[2 * BRIDGE_OPTION_COUNT];

    g_assert(bridge->option_count <= BRIDGE_OPTION_COUNT);
    memcpy(specs, common_options, sizeof common_options);
    for (guint i = 0; i < bridge->option_count; i++)
        specs[BRIDGE_OPTION_COUNT + i] = bridge->options[i];

    g_auto(GStrv) words =
        options_parse(specs, BRIDGE_OPTION_COUNT + bridge->option_count, argv, error);

    if (words && *words)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not an option; see \"%s --help\"", *words, bridge->name);
    return words && options_check(G_MAXUINT, "", error);
}

static gboolean on_stop(gpointer is_stopped)
{
    *(gboolean *)is_stopped = TRUE;
    return G_SOURCE_CONTINUE;
}

static gboolean on_watchdog(gpointer data)
{
    sd_notify(FALSE, "WATCHDOG=1");
    return G_SOURCE_CONTINUE;
}

static gboolean serve(const Bridge *bridge, gconstpointer config, GError **error)
{
    static gboolean is_stopped;
    uint64_t watchdog_usec = 0;

    signal(SIGPIPE, SIG_IGN);
    g_unix_signal_add(SIGTERM, on_stop, &is_stopped);
    g_unix_signal_add(SIGINT, on_stop, &is_stopped);

    g_autoptr(GDBusConnection) bus = reach_bus(option_given(OPTION_SESSION), error);
    gpointer service = bus ? bridge->start(config, bus, error) : NULL;

    if (!service)
        return FALSE;
    if (sd_watchdog_enabled(FALSE, &watchdog_usec) > 0)
        g_timeout_add(MAX(1, watchdog_usec / 1000 / 3), on_watchdog, NULL);
    sd_notify(FALSE, "READY=1");
    while (!is_stopped && !g_dbus_connection_is_closed(bus))
        g_main_context_iteration(NULL, TRUE);
    sd_notify(FALSE, "STOPPING=1");
    bridge->stop(service);
    return is_stopped || rfid_fail(error, RFID_ERROR_FAILED, "The connection to D-Bus was lost");
}

static int run(const Bridge *bridge, char **argv, GError **error)
{
    if (!parse_options(bridge, argv, error))
        return EXIT_MISTAKE;
    if (option_given(OPTION_VERSION)) {
        say("%s " RFIDD_VERSION, bridge->name);
        return EXIT_SUCCESS;
    }
    if (option_given(OPTION_HELP)) {
        printf("Usage: %s [OPTION...]\n\n%s\nIts configuration is %s.\n\nOptions:\n", bridge->name,
               bridge->introduction, bridge->config_path);
        options_print_help(G_MAXUINT);
        return EXIT_SUCCESS;
    }

    gpointer config = bridge->load_config(
        option_given(OPTION_CONFIG) ? option_value(OPTION_CONFIG) : bridge->config_path, error);

    if (!config)
        return EXIT_MISTAKE;
    if (option_given(OPTION_CHECK_CONFIG))
        say("The configuration is valid.");

    gboolean done = option_given(OPTION_CHECK_CONFIG) || serve(bridge, config, error);

    bridge->free_config(config);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

int bridge_run(const Bridge *bridge, char **argv)
{
    g_autoptr(GError) error = NULL;

    /* Only for the character set: every message is in English. */
    setlocale(LC_CTYPE, "");
    g_set_prgname(bridge->name);

    int status = run(bridge, argv, &error);

    if (error)
        bridge_set_status("%s: %s", bridge->name, error->message);
    return status;
}
